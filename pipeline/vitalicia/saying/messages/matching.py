"""Spain's matching tests, and a surplus that rests on part of a book."""

from vitalicia.saying.wording import Wording

CASHFLOW = Wording("matching.cashflow", "the cash-flow test", "la prueba de casamiento de flujos")
DURATION = Wording("matching.duration", "the duration test", "la prueba de duraciones")
TESTS = {"cashflow": CASHFLOW, "duration": DURATION}
BALANCE_HOLDS = Wording(
    "matching.balance_holds",
    "The balance keeps within its limit in every month.",
    "El saldo respeta su límite todos los meses.",
)
BALANCE_FAILS = Wording(
    "matching.balance_fails",
    "On {day} the balance is {balance:,.2f}, and its limit is {limit:,.2f}: {rule!w}.",
    "El {day} el saldo es de {balance:,.2f} y su límite es de {limit:,.2f}: {rule!w}.",
)
THREE_MONTHS = Wording(
    "matching.three_months",
    "the payments of that month and the two before",
    "los pagos de ese mes y de los dos anteriores",
)
YEAR_END = Wording("matching.year_end", "12.5% of that year's payments", "el 12,5 % de los pagos de ese año")
LAST_MONTH = Wording(
    "matching.last_month", "the last month may not end overdrawn", "el último mes no puede cerrar en descubierto"
)
DURATIONS_HOLD = Wording(
    "matching.durations_hold",
    "The receipts cover the payments, and every ratio is within its limits.",
    "Los cobros cubren los pagos y todos los cocientes respetan sus límites.",
)
SENTENCES = Wording("matching.sentences", "{sentences!w: }", "{sentences!w: }")
WORTH_LESS = Wording(
    "matching.worth_less",
    "The receipts are worth {receipts:,.2f}, and the payments {payments:,.2f}.",
    "Los cobros valen {receipts:,.2f} y los pagos, {payments:,.2f}.",
)
DURATIONS_APART = Wording(
    "matching.durations_apart",
    "The receipts' modified duration of {receipts:.2f} is not within 20% of the payments' {payments:.2f}.",
    "La duración modificada de los cobros, {receipts:.2f}, difiere en más del 20 % de la de los pagos, {payments:.2f}.",
)
POINTS_APART = Wording(
    "matching.points_apart",
    "The sensitivities differ by over 20% at {points:year|years} {points!w:and}.",
    "Las sensibilidades difieren en más del 20 % en {points:el año|los años} {points!w:and}.",
)
POINT = Wording("matching.point", "{years:g}", "{years:g}")
NO_BOOK_YIELD = Wording(
    "matching.no_book_yield",
    "There is no highest rate, because {count:,} {count:holding|holdings}, such as '{bond}', {count:has|have} no "
    "book_yield.",
    "No hay tipo máximo, porque {count:,} {count:título|títulos}, como '{bond}', no {count:tiene|tienen} book_yield.",
)
NO_RATE = Wording(
    "matching.no_rate",
    "There is no highest rate, because no rate gives the value of these assets.",
    "No hay tipo máximo, porque ningún tipo da el valor de estos activos.",
)

NOT_FIXED = Wording("matching.not_fixed", "its payments are not fixed", "sus cobros no son fijos")
UNRATED = Wording("matching.unrated", "it has no rating", "no tiene calificación")
BELOW_B = Wording("matching.below_b", "it is rated below B", "su calificación es inferior a B")
EXAMPLE = Wording("matching.example", "'{bond}' ({why!w})", "'{bond}' ({why!w})")
LEFT_OUT = Wording(
    "matching.left_out",
    "segment '{segment}': the matching tests leave out {count:,} of its holdings, worth {value:,.2f}, among them "
    "{examples!w:and}. See the view matching_left_out.",
    "segmento '{segment}': las pruebas de casamiento excluyen {count:,} de sus títulos, por valor de {value:,.2f}, "
    "entre ellos {examples!w:and}. Véase la vista matching_left_out.",
)
SHORT_LEFT_OUT = Wording(
    "matching.short_left_out",
    "segment '{segment}': the matching tests leave out {value:,.2f} that it owes on short positions, such as '{bond}', "
    "so they overstate its receipts. A swap's fixed leg counts with a nominal that is never received. Give the swap's "
    "net payments in `flows`, or assign neither leg.",
    "segmento '{segment}': las pruebas de casamiento excluyen {value:,.2f} que debe por posiciones cortas, como "
    "'{bond}', y sobrestiman sus cobros. La rama fija de una permuta cuenta con un nominal que nunca se cobra. Indique "
    "sus pagos netos en `flows`, o no asigne ninguna rama.",
)
PASSES_NONE = Wording(
    "matching.passes_none",
    "segment '{segment}' passes neither matching test, so they allow no rate for its provision. {reason!w}",
    "el segmento '{segment}' no supera ninguna prueba de casamiento, así que no amparan ningún tipo para su "
    "provisión. {reason!w}",
)
RESERVED_ABOVE = Wording(
    "matching.reserved_above",
    "segment '{segment}' is reserved at {reserved:.3%}, above the max_rate of {allowed:.3%} that {test!w} allows. At "
    "that rate its payments are worth {more:,.2f} more.",
    "el segmento '{segment}' se provisiona al {reserved:.3%}, por encima del max_rate del {allowed:.3%} que admite "
    "{test!w}. A ese tipo sus pagos valen {more:,.2f} más.",
)
RATE_UNCHECKED = Wording(
    "matching.rate_unchecked",
    "segment '{segment}': the rate of its provision was not checked. {reason!w}",
    "segmento '{segment}': no se ha comprobado el tipo de su provisión. {reason!w}",
)
TO_RESERVE_AT_IT = Wording(
    "matching.to_reserve_at_it",
    "To reserve at that rate, in the segment",
    "Para provisionar a ese tipo, en el segmento",
)
GUARD_HELD = Wording(
    "matching.guard_held",
    "no segment fails a matching test that is guarded.",
    "ningún segmento falla una prueba vigilada.",
)
GUARD_UNTESTED = Wording(
    "matching.guard_untested",
    "no matching test was run. They need a file of holdings under [assets], and policies in the segment.",
    "no se hizo ninguna prueba de casamiento. Requieren un fichero de activos en [assets] y pólizas en el segmento.",
)
GUARD_FAILS = Wording(
    "matching.guard_fails", "segment '{segment}' fails {tests!w:and}", "el segmento '{segment}' no supera {tests!w:and}"
)
GUARD_TRIPPED = Wording("matching.guard_tripped", "{failures!w:; }.", "{failures!w:; }.")

PART_OF_THE_BOOK = Wording(
    "matching.part_of_the_book",
    "the surplus sets all the assets against part of the book, which `where` chooses by {columns:and}. Choose the "
    "assets that back it with `where` under [assets], or value the whole book with a [[segment]] for that part.",
    "el excedente compara todo el activo con una parte de la cartera, que `where` elige por {columns:and}. Elija los "
    "activos que la respaldan con `where` en [assets], o valore toda la cartera con un [[segment]] para esa parte.",
)
