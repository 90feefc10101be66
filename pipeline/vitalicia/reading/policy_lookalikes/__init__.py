"""The unread columns of a policy file that could change its value. The first entry that suits a header counts."""

from vitalicia.reading.policy_lookalikes.people import (
    BESIDE_A_REVERSION,
    EVENTS,
    EXIT_CAUSE,
    HOLDER,
    ROWS,
    SECOND_LIFE,
    SECOND_SEX,
)
from vitalicia.reading.policy_lookalikes.terms import (
    AMOUNT,
    BY_CELLS,
    DATES,
    DEATH_BENEFITS,
    OTHER_BENEFIT,
    OTHER_TERMS,
    TERMS,
    UNVALUED,
)

POLICY_LOOKALIKES = (
    *HOLDER,
    *EVENTS,
    EXIT_CAUSE,
    *UNVALUED,
    *DEATH_BENEFITS,
    *OTHER_TERMS,
    *BESIDE_A_REVERSION,
    *SECOND_LIFE,
    *DATES,
    *TERMS,
    SECOND_SEX,
    AMOUNT,
    *ROWS,
    OTHER_BENEFIT,
    *BY_CELLS,
)
PERSON_LOOKALIKES = (*HOLDER, SECOND_SEX, EXIT_CAUSE)
