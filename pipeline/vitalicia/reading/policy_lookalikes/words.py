"""The words of headers, as regular expressions, and what a run does without the columns that they head."""

from vitalicia.saying.messages import lookalikes as said

DATE = r"(f|fe|fec|fch|fecha|dt|date)"
# Not the beneficiary, who in a Spanish file is often the annuitant.
SPOUSE = (
    r"(conyug\w*|cony|reversionari\w*|spouse|sp|partner|dependant|dependent|dep|surv|survivor|widow\w*|viud[ao]|joint)"
)
OTHER_LIFE = rf"({SPOUSE}|benef\w*|segund\w*|second\w*|2|2nd|[a-z]+2)"
BIRTH = r"(nac|nacim\w*|nacto|birth\w*|dob|born)"
SEX = r"(sexo?|gender|genero)"
SHARE = r"(perc\w*|porc\w*|share|prop\w*|fraction|frac|rate|tanto)"
GUARANTEE = r"(guar|gtee|gtd|guarantee\w*|gar|garant\w*|certain|ciert[oa]s?)"
GROWTH = r"(crec\w*|reval\w*|increm\w*|escal\w*|esc|increase|growth|index\w*|progresion)"
PAYMENT = r"(cobro|pagos?|renta|pension|prestacion|pay\w*|pmt|annuity|income|benefit)"
NO_REVERSION = said.NO_REVERSION()
FROM_NOW = said.FROM_NOW()
STARTS = ("first_payment_date", "start_date", "deferral_years")


def having(*words: str) -> str:
    """A header that has all of those words, in any order."""
    return "^" + "".join(rf"(?=.*\b{word}\b)" for word in words)


def only(*words: str) -> str:
    """A header that has all of those words, and no other. A word that ends in ? may be absent."""
    needed = [word for word in words if not word.endswith("?")]
    return having(*needed) + rf"(({'|'.join(word.removesuffix('?') for word in words)})( |$))+$"


ABSENT = said.ABSENT()
DEATH = r"(fallec\w*|falle?|fallto|defunc\w*|def|muerte|obito|death|died|dod|decease\w*)"
CAPITAL = r"(capital|cap|contraseguro|death ben\w*|db)"
