"""Ratings on any agency's scale, and the kinds of issuer."""

import re
from functools import lru_cache
from typing import Literal, get_args

IssuerKind = Literal["corporate", "covered", "government", "other_government"]
ISSUER_KINDS: tuple[IssuerKind, ...] = get_args(IssuerKind)
GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")  # by credit step. The last stands for all below B
UNRATED = -1  # in an array of steps

# The letters of S&P, Fitch, DBRS and Scope, then Moody's.
_LETTERS = ("AAA", "AA", "A", "BBB BAA", "BB BA", "B", "CCC CC C D SD RD DD DDD CAA CA")
_STEPS = {letters: step for step, each in enumerate(_LETTERS) for letters in each.split()}
_RATING = re.compile(rf"({'|'.join(_STEPS)})(?:[-+123HL])?(?:U|PI)?")
_REMARKS = re.compile(r"\(.*?\)|/?\*[-+]?|\b(?:HIGH|LOW|STABLE|ESTABLE|POS\w*|NEG\w*|SF)\b")
_STEP = re.compile(r"(?:CQS|STEP)? ?([0-6])")
_NO_RATING = re.compile(r"\b(?:N[./]?[RADC]|WR|WD|S/?[CR]|UNRATED|NOT RATED|NONE|NULL|(?:SIN|NO) \w+)\b\.?|^\W*9?$")


@lru_cache(maxsize=4096)
def steps_in(text: str) -> tuple[int, ...] | None:
    """The credit step of each rating in a cell, such as "A- / Baa1". None if any of it is not understood."""
    plain = _NO_RATING.sub(" ", _REMARKS.sub(" ", re.sub("[−–]", "-", text[:200].upper())).strip()).strip()
    if step := _STEP.fullmatch(plain):
        return (int(step[1]),)
    ratings = [_RATING.fullmatch(word) for word in re.split(r"[\s/;,|]+", plain) if word.strip("-+")]
    return tuple(_STEPS[each[1]] for each in ratings if each) if all(ratings) else None


def credit_step(rating: str | None) -> int | None:
    """Notches do not count. Of two ratings the worse holds, and of more the second best."""
    steps = sorted(steps_in(rating or "") or ())
    return steps[:2][-1] if steps else None


def grade(step: int | None) -> str:
    return "unrated" if step is None or step == UNRATED else GRADES[step]
