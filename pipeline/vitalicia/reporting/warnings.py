"""A run's warnings in the report's language."""

from vitalicia.core.contracts.policies import COLUMNS
from vitalicia.frozen import frozen
from vitalicia.reporting.language import Language
from vitalicia.saying.doubts import Amounts
from vitalicia.saying.messages import policies, records
from vitalicia.storing.run import StoredRun
from vitalicia.storing.warnings import read_warnings

_NAME_THEIR_AMOUNTS = (policies.UNKNOWN_STATUS.code,)  # it is ranked first, and so is stored without one
_OF_THE_HOLDINGS = ("position.",)  # they name what is at stake, which is no amount of the policies


@frozen
class RunWarning:
    code: str
    text: str
    remedy: str  # what to write in the run file. It may be empty
    at_stake: float | None  # the amounts of the rows concerned, as their file gives them. None if it names no amount
    concerns_everything: bool  # as a doubt about a table or a curve does
    could_change_decision: bool  # else it is a note on the data
    is_of_bad_rows: bool  # it counts the rows that were set aside

    @property
    def in_full(self) -> str:
        return f"{self.text} {self.remedy}".rstrip()

    @property
    def sentence(self) -> str:
        """With a capital, unless it opens with the name of a file or a column."""
        opening = self.text.partition(" ")[0].rstrip(":,")
        return self.text[0].upper() + self.text[1:] if opening.isalpha() and opening not in COLUMNS else self.text

    def stake(self, lang: Language) -> str:
        if isinstance(self.at_stake, Amounts):
            return lang.words(
                "At stake: {yearly:money} of yearly amounts, and {insured:money} of sums insured.",
                "En juego: {yearly:money} de importes anuales y {insured:money} de capitales asegurados.",
            )(yearly=self.at_stake.yearly, insured=self.at_stake.insured)
        if self.at_stake and self.code.startswith(("assets.", "holdings.")):
            return lang.words("At stake: {amount:money} of assets.", "En juego: {amount:money} del activo.")(
                amount=abs(self.at_stake)
            )
        if self.at_stake:
            return lang.words(
                "At stake: {amount:money} of yearly or insured amounts.",
                "En juego: {amount:money} de importes anuales o asegurados.",
            )(amount=abs(self.at_stake))
        return lang("At stake: the whole valuation.", "En juego: toda la valoración.") * self.concerns_everything


def warnings_of(run: StoredRun, lang: Language) -> list[RunWarning]:
    """The gravest come first."""
    return [
        RunWarning(
            each.problem.code,
            lang(each.problem),
            " ".join(map(lang, each.choices)),
            None if each.problem.code.startswith(_OF_THE_HOLDINGS) else each.at_stake or None,
            each.is_doubt and each.at_stake is None and each.problem.code not in _NAME_THEIR_AMOUNTS,
            each.could_change_decision,
            each.problem.code == records.SET_ASIDE.code,
        )
        for each in read_warnings(run)
    ]
