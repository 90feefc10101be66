"""Reads and checks the members of a pension plan."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, replace
from typing import Self

import polars as pl

from vitalicia.core.basis.assumptions import Basis
from vitalicia.core.checks.rules import Rule
from vitalicia.core.contracts.policies import with_defaults
from vitalicia.core.plan.events import GONE, RECORD_COLUMNS
from vitalicia.core.plan.member_rules import member_rules
from vitalicia.core.plan.members import MEMBER_COLUMNS, as_of
from vitalicia.core.plan.rules import Plan
from vitalicia.frozen import frozen
from vitalicia.reading.policies.fields import policy_fields
from vitalicia.reading.policies.lookalikes import PERSON_LOOKALIKES
from vitalicia.reading.records.births import birth_notices, birth_rules, with_birth_date
from vitalicia.reading.records.exits import (
    BY_DEATH,
    MEMBERS_EXIT_REASON,
    unknown_reasons,
    with_exits_at_death,
    with_survivors_spared,
)
from vitalicia.reading.records.kind import RecordKind, RowDoubt
from vitalicia.reading.records.lookalikes import EUROS, Lookalike
from vitalicia.reading.values.fields import CURRENCY_HEADER, Field, paired, spellings
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import lookalikes as said
from vitalicia.saying.messages import records
from vitalicia.settings.portfolio import RecordSettings

_OF_POLICIES = {field.name: field for field in policy_fields(())}
_PARTICIPE = "partícipe,empleado,trabajador,miembro,beneficiario"
_FECHA = "fecha,fecha de,f,fec,fch,fe"
_SALARIO = "salario,sueldo,retribución"
# "Beneficiario" and "pasivo" are left out: in Spain they name every kind of pensioner.
_STATUSES = spellings(
    active="in service,employed,activo,activa,en activo,partícipe,partícipe activo",
    deferred="deferred pensioner,vested,terminated vested,diferido,diferida,suspenso,en suspenso,partícipe en suspenso",
    retired="retiree,pensioner,jubilado,jubilada,jubilación,pensionista",
    disabled="disability,ill health,inválido,inválida,invalidez,incapacitado,incapacitada,incapacidad",
    survivor="widow,widower,spouse,viudo,viuda,viudedad,superviviente,cónyuge",
    dead="deceased,died,death,fallecido,fallecida,fallecimiento,defunción,difunto,difunta,baja por fallecimiento",
    left="leaver,left service,withdrawn,terminated,resigned,baja,baja voluntaria,cese,cesado,cesada",
    ended="transferred,transferred out,paid out,refunded,surrendered,movilizado,movilizada,traspasado,traspasada,"
    "rescatado,rescatada,liquidado,liquidada,extinguido,extinguida,anulado,anulada",
)


def _as_in_policies(name: str) -> Field:
    field = _OF_POLICIES[name]
    spanish = ",".join(field.spanish)
    return replace(field, spanish=f"{spanish},{paired(spanish, _PARTICIPE)}")


FIELDS = (
    Field(
        "member_id",
        "text",
        paired("member,employee,participant", "number,no,num,ref,reference,id"),
        "matrícula," + paired("n,no,num,nro,número,id,cod,código", _PARTICIPE),
        vague="id,member,employee,partícipe,empleado,ref,reference,referencia,identificador",
    ),
    *map(_as_in_policies, ("birth_date", "birth_year", "age", "entry_age", "sex")),
    Field(
        "status",
        "choice",
        ("member status",),
        ("situación", "situación partícipe"),
        vague=("estado",),
        hint=r"^(?!.*(civil|marital))(.*)(status|situacion)",
        choices=_STATUSES,
        dtype=RECORD_COLUMNS["status"].dtype,
    ),
    Field(
        "entry_date",
        "date",
        "date of entry,hire date,date of hire,join date,date joined,date of joining,service start date",
        paired(_FECHA, "alta,entrada,ingreso,antigüedad,incorporación,adhesión"),
        vague=("alta", "ingreso", "entry"),
        hint=r"\b(entry|hired?|joined|alta|ingreso|antiguedad)\b",
    ),
    Field(
        "death_date",
        "date",
        "date of death,dod,date died,died on,deceased date",
        paired(_FECHA, "fallecimiento,fallec,defunción,óbito"),
        vague=("fallecimiento", "defunción"),
        empty=_OF_POLICIES["end_date"].empty,
        once_ignored=True,
    ),
    Field(
        "exit_date",
        "date",
        "date of exit,leaving date,date of leaving,date left,termination date,date of termination",
        paired(_FECHA, "baja"),
        vague=paired(_FECHA, "cese,salida"),
        empty=_OF_POLICIES["end_date"].empty,
        once_ignored=True,
    ),
    MEMBERS_EXIT_REASON,
    Field(
        "previous_id",
        "text",
        "previous member id,deceased member id,original member id",
        "causante," + paired("n,no,num,número,id,cod,código", "causante") + ",partícipe origen",
        once_ignored=True,
    ),
    _OF_POLICIES["person_id"],
    Field(
        "salary",
        "amount",
        paired("annual,yearly,pensionable", "salary,pay"),
        f"{_SALARIO}," + paired(_SALARIO, "anual,pensionable,bruto anual,pensionable anual"),
        hint=r"salar|sueldo|retribuc|\bwages?\b",
        yearly=True,
    ),
    Field(
        "pension",
        "amount",
        "annual pension,yearly pension,pension amount",
        "pensión anual,prestación,prestación anual,renta anual,importe pensión",
        hint=r"\bpension\b|prestacion",
        yearly=True,
    ),
)
_LOOKALIKES = (
    Lookalike(
        said.DEATH_OR_EXIT(),
        said.NOBODY_LEFT(),
        ("death_date", "exit_date"),
        header=r"^f\w* (fallec\w*|defuncion|baja|cese|salida)|^(dod|deceased|fallecido)$"
        r"|^date (death|leaving|left|exit|termination)$|^(death|leaving|exit|termination) date$",
    ),
    Lookalike(
        said.OWN_RETIREMENT(),
        said.ONE_RETIREMENT_AGE(),
        header=r"^(f\w*|edad) (prevista |normal )?jubilacion|retirement (age|date)|^(date|age at) retirement$|^nr[ad]$"
        r"|\binicio (cobro|pago|pension)",
    ),
    Lookalike(
        said.SURVIVOR_TERMS(),
        said.PLAN_SURVIVORS(),
        header=r"conyug|spouse|reversion|viudedad|\bsurv(ivor)?\b|\bpartner\b",
    ),
    Lookalike(said.A_FREQUENCY(), said.YEARLY_SALARIES(), header=r"\bpagas\b|frecuenc|frequency|periodicid"),
    Lookalike(said.OWN_INCREASE(), said.PLAN_RULES(), header=r"reval|crecim|escalat|indexat|growth|guarant|garant"),
    Lookalike(said.CURRENCY(), said.ONE_CURRENCY(), header=CURRENCY_HEADER, neutral=EUROS),
    Lookalike(
        said.MEMBER_COUNT(),
        said.ONE_MEMBER(),
        header=r"^(head ?)?count$|^lives$|^(no?|num\w*) (empleados|participes|trabajadores|members|employees)$",
        neutral=r"1([.,]0*)?",
    ),
    Lookalike(
        said.ID(),
        said.MEMBERS_NUMBERED(),
        ("member_id",),
        r"^(?!.*\b(tax|fiscal|national|plan|office|dep\w*|group|grupo|centro)\b)(.*)\b(id|ref|expediente)\b",
        harmless_with=("member_id",),
    ),
    *PERSON_LOOKALIKES,
    Lookalike(said.SECOND_SEX_BY_CELLS(), said.OTHER_COLUMN(), ("sex",), cells="sexes", second="sex"),
    Lookalike(said.RETIREMENT_BY_CELLS(), said.PLAN_RULES(), cells="future dates"),
)
_RESULT_COLUMNS = (
    *MEMBER_COLUMNS,
    *("run_id", "member", "scenario", "pv_benefits", "provision", "normal_cost", "duration", "contribution_rate"),
    *("retrospective_provision", "policy_id", "pv", "amount", "premium", "is_member"),
)


@frozen
class MemberRecords(RecordKind):
    """Its good rows have every column of a record."""

    _: KW_ONLY
    plan: Plan
    basis: Basis

    @classmethod
    def of(cls, plan: Plan, basis: Basis) -> Self:
        return cls(
            plural="members",
            fields=FIELDS,
            id_field="member_id",
            total_fields=("salary", "pension"),
            today=basis.valuation_date,
            reserved=_RESULT_COLUMNS,
            lookalikes=_LOOKALIKES,
            plan=plan,
            basis=basis,
        )

    def complete(self, frame: pl.DataFrame, defaults: Mapping[str, pl.Expr]) -> pl.DataFrame:
        on = as_of(self.plan, self.basis)
        frame = super().complete(with_birth_date(frame, on, defaults), defaults)
        frame = with_defaults(frame, {name: column for name, column in RECORD_COLUMNS.items() if name != self.id_field})
        if "exit_reason" not in frame.columns:
            return frame
        # A pensioner's own status stays, since it says whether a spouse follows.
        status, died = pl.col("status"), pl.col("death_date")
        has_gone = status.is_in(GONE)
        frame = with_survivors_spared(frame, (status == "survivor") & died.is_null())
        return with_exits_at_death(frame).with_columns(
            status=pl.when(BY_DEATH & has_gone).then(pl.lit("dead", frame["status"].dtype)).otherwise(status),
            death_date=pl.when(BY_DEATH & ~has_gone).then(pl.coalesce(died, "exit_date", pl.lit(on))).otherwise(died),
        )

    def doubts(self, frame: pl.DataFrame, headers: Mapping[str, str]) -> Iterator[RowDoubt]:
        return unknown_reasons(frame)

    def rules(self, frame: pl.DataFrame) -> Iterator[Rule]:
        yield from birth_rules(frame)
        yield from member_rules(frame, self.plan, self.basis)

    def notices(self, headers: Mapping[str, str], settings: RecordSettings) -> Iterator[Doubt]:
        return birth_notices(headers, as_of(self.plan, self.basis))

    def ways_to_read_monthly(self, twelve: Choice, field: Field) -> list[Choice]:
        return [
            Choice(records.PAID_TIMES(when=twelve.when, times=times), {**twelve.keys, "period": {field.name: times}})
            for times in (12, 14)
        ]
