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
    "approval is undone, with `vitalicia approve {approved} --undo --by NAME --note REASON`.",
    "la ejecución {run} está guardada, pero no es la vigente, porque la {approved} de esa fecha está aprobada. Lo será "
    "cuando se anule esa aprobación, con `vitalicia approve {approved} --undo --by NOMBRE --note MOTIVO`.",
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
PUBLISHED_AS_ANOTHER = Wording(
    "store.published_as_another",
    "this store's runs were published as {former}, and now move to {entity}. If it is a copy of the store of {former}, "
    "give {entity} an empty store, and publish {former} again.",
    "las ejecuciones de este almacén se publicaron como {former}, y pasan ahora a {entity}. Si es una copia del "
    "almacén de {former}, dé a {entity} un almacén vacío, y vuelva a publicar {former}.",
)
NO_LONGER_PUBLISHED = Wording(
    "store.no_longer_published",
    "the rows of {entity} were removed from {tables:and}, since `tables` replaces what was published. To have them "
    "back, list those too.",
    "se eliminaron las filas de {entity} de {tables:and}, porque `tables` sustituye lo publicado. Para recuperarlas, "
    "incluya también esas tablas.",
)
MISSING = Wording("store.missing", "{file} is missing", "falta {file}")
CHANGED = Wording("store.changed", "{file} has changed", "{file} ha cambiado")
FOREIGN = Wording("store.foreign", "{file} is not part of the run", "{file} no forma parte de ella")
UNREADABLE = Wording("store.unreadable", "{file} is missing or damaged", "{file} falta o está dañado")
AND_MORE = Wording("store.and_more", "{fault!w}, and {count:,} more", "{fault!w}, y {count:,} más")
DAMAGED = Wording(
    "store.damaged",
    "run {run} is damaged: {faults!w}. `vitalicia verify` says how to repair it.",
    "la ejecución {run} está dañada: {faults!w}. `vitalicia verify` indica cómo repararla.",
)
IS_DAMAGED = Wording("store.is_damaged", f"R{DAMAGED.english[1:]}", f"L{DAMAGED.spanish[1:]}")
MORE_DAMAGED = Wording(
    "store.more_damaged",
    "{count:,} more runs are damaged, from {first} to {last}.",
    "hay {count:,} ejecuciones dañadas más, de la {first} a la {last}.",
)
HAS_NO_DETAIL = Wording(
    "store.has_no_detail",
    "Run {run} was pruned and has only its totals. Choose a later run, or repeat this one from the same inputs, which "
    "restores it.",
    "Se eliminó el detalle de la ejecución {run}, que solo conserva sus totales. Elija una posterior, o repita esta "
    "con los mismos datos, lo que la restaura.",
)
STAYS_WITHDRAWN = Wording(
    "store.stays_withdrawn",
    "these inputs give run {run}, which is withdrawn and stays so. `vitalicia run` revives it.",
    "estos datos dan la ejecución {run}, que está retirada y sigue así. `vitalicia run` la restablece.",
)
RESTS_ON_FALLEN = Wording(
    "store.rests_on_fallen",
    "run {run} was compared with run {fallen}, which no longer stands.{remedy}",
    "la ejecución {run} se comparó con la {fallen}, que ya no es la vigente.{remedy}",
)
COMPARE_AGAIN = Wording(
    "store.compare_again",
    " `vitalicia compare {base} {run}` gives the walk from the one that does.",
    " `vitalicia compare {base} {run}` da la variación desde la que lo es.",
)
NOT_PRUNED = Wording(
    "store.not_pruned",
    "[retention] could not prune run {run}, and will try again after the next run: {cause!w}",
    "[retention] no pudo eliminar el detalle de la ejecución {run}, y lo reintentará tras la próxima: {cause!w}",
)
NOT_REBUILT = Wording(
    "store.not_rebuilt",
    "{path} is lost, and cannot be rebuilt ({cause}). Only other tools need it.",
    "{path} se ha perdido, y no puede reconstruirse («{cause}»). Solo lo necesitan otras herramientas.",
)
REBUILT = Wording(
    "store.rebuilt",
    "{path} was lost or damaged, and has been rebuilt.",
    "{path} se había perdido o dañado, y se ha reconstruido.",
)
TRY_AGAIN = Wording(
    "store.try_again",
    "{causes!w: } `vitalicia {command}` tries again, and gives the details.",
    "{causes!w: } `vitalicia {command}` lo reintenta, y da los detalles.",
)
