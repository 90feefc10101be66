"""The column that says why a policy or a member has gone. It is not stored: a death goes into the row's events."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.reading.records.kind import WRITTEN, RowDoubt
from vitalicia.reading.values.fields import Field, Needing, spellings
from vitalicia.saying.choices import Choice
from vitalicia.saying.messages import common
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message, Wording

_MOST_CODES, _LONGEST_CODE = 10, 60  # that have a doubt of their own
_DEATH = r"fallec\w*|fallto|defunc\w*|muerte|obito|deceso?|exitus|death|died|dead|deceased?"
# Anulación por fallecimiento is a death, but Anulación de fallecimiento takes one back.
_ENDED_BY = r"(anula|cancel|venci|rescat|terminat|ended)\w*(?= (por|by|due|on)\b)"
_OTHER_CAUSES = (
    r"(rescat|anula|vencim|vencid|impag|cancel|traspas|moviliz|desist|voluntar|peticion|sustitu|jubila|invalid|incapac"
    r"|despido|dimision|excedencia|surrender|lapse|matur|expir|transfer|withdr|commut|retire|disab|resign|dismiss"
    r"|redundan|cooling)\w*|falta pago|cese|fin (contrato|plazo|renta)|non ?payment|left|leaver"
    r"|no renova\w*|non ?renewal|not renewed"
)
_FILLER = (
    r"[0-9]{2,}|a|por|baja|causa|motivo|extincion|poliza|contrato|titular|asegurad[oa]|rentista|pensionista|participe"
    r"|by|due|to|on|policy|claim|benefit|paid|service|holder|policyholder|annuitant|insured|life assured|assured|member"
)
_BESIDE_A_DEATH = rf"{_ENDED_BY}|siniestro|natural|accident\w*|enfermedad"
_BESIDE_OTHERS = (
    r"total|parcial|anticipad[oa]|permanente|absoluta|cliente|tomador|pago|primas?|plazo|renta|otr[oa]|entidad|plan"
    r"|siniestro(?= (por )?(invalid|incapac))|full|partial|early|normal|out|off|payment|premiums?|term"
    r"|renova\w*|renew\w*|prestamo|hipoteca|loan|mortgage"
)


def _plainly(cause: str, beside: str) -> str:
    """It names that cause, and has no word that could say something else, such as whose death it was."""
    return Needing.of(rf"^(?!.*\b(?!({cause}|{beside}|{_FILLER})\b)\w).*\b({cause})\b", f"({cause})")


EXIT_REASON = Field(
    "exit_reason",
    "choice",
    tuple(
        header
        for why in ("reason", "cause")
        for what in ("exit", "termination", "cancellation", "leaving")
        for header in (f"{what} {why}", f"{why} for {what}", f"{why} of {what}")
    ),
    tuple(
        f"{why} {joint} {what}"
        for why in ("motivo", "mot", "causa", "tipo", "cod motivo", "cod causa")
        for joint in ("", "de")
        for what in ("baja", "anulación", "cancelación", "extinción", "salida", "cese")
    ),
    choices=spellings(death="", own_death="", other="otro,otra,otros,otras,en vigor,vigente,active,in force,0"),
    patterns=(
        (_plainly(_DEATH, _BESIDE_A_DEATH), "death"),
        (_plainly(_OTHER_CAUSES, _BESIDE_OTHERS), "other"),
        (_plainly("siniestr(o|ad[oa])", _ENDED_BY), "death"),
    ),
    qualifies=("status",),
    once_ignored=True,
    unreadable="as_written",
)
# In a plan, a siniestro may be a disability.
MEMBERS_EXIT_REASON = replace(EXIT_REASON, patterns=EXIT_REASON.patterns[:-1])
_REASON, _WHOSE_DEATH = pl.col(EXIT_REASON.name), "whose death"
BY_DEATH = _REASON.is_in(["death", "own_death"]).fill_null(False)


def with_survivors_spared(frame: pl.DataFrame, is_survivor: pl.Expr) -> pl.DataFrame:
    """On a survivor's row, a death may be the one that began the pension."""
    is_unclear = is_survivor & (_REASON == "death")
    return frame.with_columns(exit_reason=pl.when(is_unclear).then(pl.lit(_WHOSE_DEATH)).otherwise(_REASON))


def with_exits_at_death(frame: pl.DataFrame) -> pl.DataFrame:
    """An exit by death is never before that death, though a file may date it at the last payment."""
    if not {"exit_date", "death_date"} <= set(frame.columns):
        return frame
    is_early = BY_DEATH & (pl.col("exit_date") < pl.col("death_date"))
    return frame.with_columns(exit_date=pl.when(is_early).then("death_date").otherwise("exit_date"))


def unknown_reasons(frame: pl.DataFrame) -> Iterator[RowDoubt]:
    """In the rows that are not known to be dead anyway."""
    if (name := EXIT_REASON.name) not in frame.columns:
        return
    is_unknown = ~_REASON.is_in([*EXIT_REASON.meanings, _WHOSE_DEATH]) & pl.col("status").ne_missing("dead")
    code, meanings = pl.col(WRITTEN + name), {"death": said.IF_OWN_DEATH(), "other": common.IF_NOT()}
    yield from _by_code(frame, name, code, is_unknown, said.UNKNOWN_REASON, meanings, "exit_reasons")
    meanings = {"own_death": said.IF_OWN_DEATH()}
    yield from _by_code(frame, name, code, _REASON == _WHOSE_DEATH, said.WHOSE_DEATH, meanings, "reasons_of_survivors")


def unknown_exits(frame: pl.DataFrame, rows: pl.Expr) -> Iterator[RowDoubt]:
    """Of those rows, whose status is not understood: it may give the reason, as Anulada por fallecimiento does."""
    codes = frame.select(pl.col("status").filter(rows).unique()).to_series()
    rows &= pl.col("status").is_in([code for code in codes if EXIT_REASON.by_pattern(code) != "other"])
    meanings = {"dead": said.IF_OWN_DEATH(), "ended": common.IF_NOT()}
    return _by_code(frame, "status", pl.col("status"), rows, said.UNKNOWN_REASON, meanings, "statuses_of_exits")


def _by_code(
    frame: pl.DataFrame,
    name: str,
    code: pl.Expr,
    rows: pl.Expr,
    problem: Wording,
    meanings: Mapping[str, Message],
    confirmed: str,
) -> Iterator[RowDoubt]:
    """A doubt for each code of those rows, with the `codes` that settle it, and one for any that are left over."""
    code, for_all = code.str.strip_chars(), Choice(said.IF_NONE_DIED(), {"confirmed": [confirmed]})
    codes = frame.select(code.filter(rows).unique().sort()).to_series()
    named = codes.filter(codes.str.len_chars() <= _LONGEST_CODE).head(_MOST_CODES).to_list()
    for each in named:
        choices = [Choice(when, {"codes": {name: {each: meaning}}}) for meaning, when in meanings.items()]
        rule = Rule(name, rows & (code == each), problem(code=said.THE_CODE(code=each)))
        yield RowDoubt(rule, [*choices, for_all])
    if len(named) < len(codes):
        yield RowDoubt(Rule(name, rows & ~code.is_in(named), problem(code=said.OTHER_CODES())), [for_all])
