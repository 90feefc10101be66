"""The column that says why a policy or a member has gone. It is not stored: a death goes into the row's events."""

from collections.abc import Iterator

import polars as pl

from vitalicia.core.checks.rules import Rule
from vitalicia.reading.records.kind import RowDoubt
from vitalicia.reading.values.fields import Field, spellings
from vitalicia.saying.choices import confirming
from vitalicia.saying.messages import records as said

_DEATH = r"\b(fallec\w*|fallto|defunc\w*|muerte|obito|deceso|exitus|death|died|dead|deceased?)\b"
_SOMEONE_ELSE = (
    r"conyug|\bcony\b|benef(?!it)|revers|viud|tomador|causante|segund|ultimo|ambos|spouse|partner|widow|depend"
)
_NOT_THE_HOLDERS = rf"{_SOMEONE_ELSE}|surviv|second|\b(2\w*|both|last|no|not|non|sin|excepto?|other than|distint\w*)\b"
_OTHER_CAUSES = (
    r"rescat|anula|vencim|vencid|impago|falta pago|cancel|traspas|moviliz|desist|voluntari|peticion|sustitu|jubila"
    r"|invalid|incapac|despido|dimision|excedencia|\bcese\b|\bfin (contrato|plazo|renta)|surrender|lapse|matur|expir"
    r"|transfer|withdr|commut|retire|disab|resign|dismiss|redundan|cooling|non ?payment|\bleft\b|leaver"
)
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
    choices=spellings(death="siniestro,siniestrada", other="otro,otra,otros,otras,en vigor,vigente,active,in force,0"),
    patterns=((rf"^(?!.*({_NOT_THE_HOLDERS})).*{_DEATH}", "death"), (rf"^(?!.*{_DEATH}).*({_OTHER_CAUSES})", "other")),
    qualifies=("status",),
    once_ignored=True,
    unreadable="as_written",
)
BY_DEATH = pl.col(EXIT_REASON.name).eq_missing("death")


def with_exits_at_death(frame: pl.DataFrame) -> pl.DataFrame:
    """An exit by death is never before that death, though a file may date it at the last payment."""
    if not {"exit_date", "death_date"} <= set(frame.columns):
        return frame
    is_early = BY_DEATH & (pl.col("exit_date") < pl.col("death_date"))
    return frame.with_columns(exit_date=pl.when(is_early).then("death_date").otherwise("exit_date"))


def unknown_reasons(frame: pl.DataFrame) -> Iterator[RowDoubt]:
    """In the rows that are not known to be dead anyway."""
    if EXIT_REASON.name in frame.columns:
        is_unknown = ~pl.col(EXIT_REASON.name).is_in(EXIT_REASON.meanings) & pl.col("status").ne_missing("dead")
        yield RowDoubt(Rule(EXIT_REASON.name, is_unknown, said.UNKNOWN_REASON()), [confirming("exit_reasons")])
