"""Codes for sex. M is male beside F, and female (mujer) beside H or V."""

from collections.abc import Mapping
from dataclasses import replace

from vitalicia.core.contracts.policies import Sex
from vitalicia.reading.values.evidence import Evidence, is_stray
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import common
from vitalicia.saying.messages import records as said
from vitalicia.saying.wording import Message, Words

_SPANISH_WORDS: dict[str, Sex] = {
    **dict.fromkeys(("hombre", "hombres", "varon", "masculino", "masc", "hom"), "M"),
    **dict.fromkeys(("mujer", "mujeres", "hembra", "femenino", "fem", "muj"), "F"),
}
_ENGLISH_WORDS: dict[str, Sex] = {"male": "M", "man": "M", "female": "F", "woman": "F"}
_WORDS = ("male", "female")
_WORDED = {"male": common.MALE(), "female": common.FEMALE()}
_FEW_ROWS = 10
# As read until the whole column has been seen.
USUAL_CODES: dict[str, Sex] = {"m": "M", "f": "F", "h": "M", "v": "M", "w": "F", **_SPANISH_WORDS, **_ENGLISH_WORDS}


def decide_codes(
    name: Words, evidence: Evidence, given: Mapping[str, Sex], in_english: bool, sounds_english: bool = False
) -> dict[str, Sex]:
    """What each code means. Those that the run file gives are beyond doubt.

    A file is `in_english` if its headers are known English ones, and `sounds_english` if they only seem to be.
    """
    seen = set(evidence.on("sex")) - set(given)

    def ask(codes: set[str], problem: str, *choices: Choice) -> Exception:
        return evidence.question(name, "sex", sorted(codes)[:3], f"{problem}.", choices)

    if not given and seen.isdisjoint(USUAL_CODES) and (figures := {code for code in seen if code.isdigit()}):
        usual = sorted(sorted(figures, key=lambda code: (-evidence.counts["sex", code], code))[:2])
        choices = (_meaning(dict(zip(usual, sexes, strict=False))) for sexes in (_WORDS, _WORDS[::-1]))
        raise ask(figures, "a number may stand for either sex", *choices)
    if {"h", "v"} <= seen or ({"h", "f"} <= seen and "m" not in seen and given.get("m") == "M"):
        hembra = {"V": "male", "H": "female"} if "v" in seen else {"H": "female"}
        raise ask(seen & {"h", "v", "f"}, "H may be hombre or hembra here", _meaning(hembra), _meaning({"H": "male"}))
    codes = USUAL_CODES | dict(given)
    if "m" not in seen:
        return codes
    beside_men, beside_women = seen & {"h", "v"}, seen & {"f", "w"}
    male, female = _meaning({"M": "male"}), _meaning({"M": "female"})
    if beside_men and beside_women:
        problem = "beside both of those other codes, M may be male or female (mujer)"
        raise ask(
            {"m", min(beside_men), min(beside_women)},
            problem,
            _meaning({"M": "male", min(beside_men).upper(): "male"}),
            female,
        )
    if beside_men:
        return codes | {"m": "F"}
    has_spanish_codes = bool(seen & _SPANISH_WORDS.keys() or given.keys() & {"h", "v"})
    if beside_women or (in_english and not has_spanish_codes):
        return codes
    if sounds_english and not has_spanish_codes:
        raise ask({"m"}, "with no F beside it, M needs confirming", replace(male, is_sure=True))
    raise ask({"m"}, "with no F or H beside it, M may be masculino or mujer", female, male)


def _meaning(codes: Mapping[str, str]) -> Choice:
    meanings = [said.CODE_MEANS(code=code, sex=_WORDED[sex]) for code, sex in codes.items()]
    return Choice(said.IF_CODES_MEAN(meanings=meanings), {"sex_codes": codes})


def sex_notices(name: Words, evidence: Evidence, given: Mapping[str, Sex]) -> list[Message]:
    """One mistyped H would turn a book of men into women."""
    rows = evidence.on("sex")
    beside = [code for code in ("h", "v", "f", "w") if rows[code]]
    count = sum(rows[code] for code in beside)
    if "m" in given or not 0 < count <= _FEW_ROWS or not is_stray(count, rows["m"]):
        return []
    meanings = _WORDS[::-1] if beside[0] in ("h", "v") else _WORDS
    problem = said.STRAY_SEX(
        place=name,
        sex=_WORDED[meanings[0]],
        rows=rows["m"],
        count=count,
        code=beside[0].upper(),
        line=evidence.examples["sex", beside[0]].line,
    )
    return [Doubt(problem, None, [_meaning({"M": meaning}) for meaning in meanings])]
