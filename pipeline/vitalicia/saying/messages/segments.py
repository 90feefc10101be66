"""The segments of a book."""

from vitalicia.saying.wording import Wording

EMPTY = Wording(
    "segments.empty",
    "Segment '{name}' has no policies: none passes its tests, or an earlier segment takes them all. Check its `where`, "
    "its `product` and its place in the run file.",
    "El segmento '{name}' no tiene pólizas: ninguna cumple sus condiciones, o se las lleva un segmento anterior. "
    "Revise su `where`, su `product` y su orden en el fichero de ejecución.",
)
ABSENT_VALUE = Wording(
    "segments.absent_value",
    "{key} lists '{value}', and no row has that in {column}. If it is misspelt, its policies are on another basis.",
    "{key} incluye '{value}', y ninguna fila lo tiene en {column}. Si está mal escrito, sus pólizas se valoran con "
    "otras bases.",
)
UNSUITED_TABLE = Wording(
    "segments.unsuited_table",
    "was valued on {table}, the table of segment '{name}', which is made for the opposite risk; to keep the table of "
    "[mortality], list the other products in the segment's `product`",
    "se valoró con {table}, la tabla del segmento '{name}', que es propia del riesgo contrario; para conservar la "
    "tabla de [mortality], indique los demás productos en el `product` del segmento",
)
