"""All that reading a set of record files found, for `check`. It quotes cells, so it stays on the user's machine."""

from dataclasses import dataclass

from vitalicia.errors import InputError
from vitalicia.reading.records.attempt import Attempt
from vitalicia.saying.choices import Keys
from vitalicia.saying.wording import Message


@dataclass(frozen=True)
class Survey:
    read: Attempt | None  # None if not even the header could be found
    problems: list[InputError]
    warnings: list[Message]
    inferred: Keys  # what was read without being told
