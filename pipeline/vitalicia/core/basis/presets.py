"""Shocks to mortality that have happened, to be replayed on a book."""

from typing import Literal

from vitalicia.core.basis.scenarios import Band, Preset
from vitalicia.core.contracts.policies import OLDEST_AGE, Sex

PresetName = Literal["covid_2020_2022"]

# Spain's deaths in 2020, 2021 and 2022 over those expected from the trend of 2010 to 2019, by sex and ages. Derived
# from the Instituto Nacional de Estadística's tables 56934 (population) and 27153 (mortality).
_SPAIN_COVID: dict[tuple[Sex, int, int], tuple[float, float, float]] = {
    ("M", 50, 59): (1.0809, 1.0592, 1.0367),
    ("M", 60, 64): (1.1091, 1.0920, 1.0463),
    ("M", 65, 69): (1.1353, 1.1112, 1.0718),
    ("M", 70, 74): (1.1687, 1.1003, 1.0879),
    ("M", 75, 79): (1.1978, 1.1048, 1.1039),
    ("M", 80, 84): (1.1963, 1.0820, 1.0590),
    ("M", 85, 89): (1.1699, 1.0466, 1.0737),
    ("M", 90, 99): (1.1657, 1.0361, 1.0924),
    ("F", 50, 59): (1.0651, 1.0100, 1.0102),
    ("F", 60, 64): (1.0932, 1.0455, 1.0310),
    ("F", 65, 69): (1.1412, 1.1115, 1.1052),
    ("F", 70, 74): (1.1832, 1.1196, 1.1315),
    ("F", 75, 79): (1.1826, 1.1049, 1.1252),
    ("F", 80, 84): (1.1996, 1.0673, 1.0719),
    ("F", 85, 89): (1.1547, 1.0141, 1.0503),
    ("F", 90, 99): (1.1418, 0.9906, 1.0653),
}
_YOUNGEST, _OLDEST = 50, 99  # those outside take the nearest band's factors

PRESETS: dict[PresetName, Preset] = {
    "covid_2020_2022": Preset(
        "covid_2020_2022",
        tuple(
            Band(factor, sex, (0 if first == _YOUNGEST else first, OLDEST_AGE if last == _OLDEST else last), (h, h))
            for (sex, first, last), factors in _SPAIN_COVID.items()
            for h, factor in enumerate(factors, start=1)
        ),
    )
}
