"""What a reader must know of a run's place in the history."""

from collections.abc import Iterator

from vitalicia.reporting.blocks import Notice
from vitalicia.reporting.language import Language
from vitalicia.storing.run import StoredRun
from vitalicia.storing.store import Store
from vitalicia.storing.withdrawing import bases_of


def standing_notices(store: Store, run: StoredRun, lang: Language) -> Iterator[Notice]:
    states = store.states()
    match states.get(run.id):
        case "trial":
            yield Notice(
                lang(
                    "This run is a trial. It is not part of the history.",
                    "Esta ejecución es una prueba. No forma parte del histórico.",
                )
            )
        case "withdrawn":
            yield Notice(
                lang("This run has been withdrawn from the history.", "Esta ejecución ha sido retirada del histórico.")
            )
        case "superseded":
            current = store.current(run.valuation_date)
            yield Notice(
                lang(
                    f"This run has been superseded by {current}, asked for later for the same date.",
                    f"Esta ejecución ha sido sustituida por {current}, solicitada después para la misma fecha.",
                )
            )
    for base in sorted(base for base in bases_of(run) if states.get(base) != "stands"):
        yield Notice(
            lang(
                f"This run was compared with run {base}, which no longer stands. Its own value is unaffected.",
                f"Esta ejecución se comparó con la {base}, que ya no está vigente. Su propio valor no se ve afectado.",
            )
        )
