"""What a run does to its store and its surroundings: whose it is, which run stands, and what could not be written."""

from vitalicia.saying.wording import Wording

ANOTHER_BOOK = Wording(
    "store.another_book",
    "this run has hardly any policy in common with run {run}, which it would supersede or follow in the history. If "
    "that is another company's or another book's, give each run file its own `store`. If the store is this one's "
    'alone, say so at the top of the run file, as in entity = "ES".',
    "esta ejecución apenas tiene pólizas en común con la {run}, a la que sustituiría o seguiría en el histórico. Si "
    "aquella es de otra entidad o de otra cartera, dé a cada configuración su propio `store`. Si el almacén es solo de "
    'esta, indíquelo al principio de la configuración, como en entity = "ES".',
)
ANOTHER_BOOK_BEFORE = Wording(
    "store.another_book_before",
    "this run has hardly any policy in common with run {run}, which names no entity and now counts as a run of "
    "{entity}. If it is not, withdraw it.",
    "esta ejecución apenas tiene pólizas en común con la {run}, que no indica su entidad y ahora cuenta como de "
    "{entity}. Si no lo es, retírela.",
)
HELD_BACK = Wording(
    "store.held_back",
    "run {run} is stored, but does not stand, because run {approved} of that date is approved. It will once that "
    "approval is undone, with `vitalicia approve {approved} --undo`.",
    "la ejecución {run} está guardada, pero no es la vigente, porque la {approved} de esa fecha está aprobada. Lo será "
    "cuando se anule esa aprobación, con `vitalicia approve {approved} --undo`.",
)
SUPERSEDES = Wording(
    "store.supersedes",
    "run {run} supersedes run {other}. To leave the history as it is, pass trial=True.",
    "la ejecución {run} sustituye a la {other}. Para no alterar el histórico, pase trial=True.",
)
PRUNED = Wording(
    "store.pruned",
    "[retention] pruned the detail of {count:,} {count:run|runs}, up to {last}.",
    "[retention] eliminó el detalle de {count:,} {count:ejecución|ejecuciones}, hasta la {last}.",
)
NO_REPORT = Wording(
    "store.no_report",
    "the run is stored, but its report failed: {cause!w}",
    "la ejecución está guardada, pero su informe falló: {cause!w}",
)
NOT_PUBLISHED = Wording(
    "store.not_published",
    "the run is stored, but publishing failed, and is tried again after the next run: {cause!w}",
    "la ejecución está guardada, pero su publicación falló, y se reintentará tras la próxima: {cause!w}",
)
PUBLISHED_WITHOUT = Wording(
    "store.published_without",
    "run {run} was pruned, so it is published without {tables:and}.",
    "se eliminó el detalle de la ejecución {run}, así que se publica sin {tables:and}.",
)
