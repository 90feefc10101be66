"""The ages that a table lacks: stray holes, and the age groups of an abridged table."""

import re
from dataclasses import replace

import numpy as np

from vitalicia.core.contracts.policies import OLDEST_AGE
from vitalicia.core.numerics.arrays import Floats
from vitalicia.errors import Question
from vitalicia.reading.mortality.series import Notes, Series
from vitalicia.saying.choices import Choice
from vitalicia.saying.doubts import Doubt
from vitalicia.saying.messages import tables as said
from vitalicia.saying.wording import Message
from vitalicia.settings.mortality import TableSettings

_OF_GROUPS = re.compile(r"(?i)(?<![a-z0-9])(n|5|10)_?[qm]_?\(?x(?![a-z])|\b[qm]\(x, ?n\)")  # nqx, 5mx, q(x,n)
_STEEPEST = 0.2  # the yearly growth of the force of mortality, but for infants
_AS_GOOD_AS_1 = 0.999
_STEADY_FROM = 40  # from this age on, no yearly rate is twice the one before


def filled(series: Series, values: Floats, settings: TableSettings, notes: Notes) -> tuple[Series, Floats]:
    """With every age from the first to the last, if the settings allow it. Age groups become yearly probabilities."""
    known = ~np.isnan(values)
    absent = ~known & (known.cumsum(axis=1) > 0) & (known[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    if not absent.any():
        return series, values
    notes.used.add("holes")
    survivors = series.holds_survivors()
    may_be_groups = series.rates != "force" and not survivors
    steps = (absent[:, :-2] & known[:, 1:-1] & absent[:, 2:]).sum(axis=1).max()  # ages between two holes
    is_abridged = may_be_groups and (steps > 1 or series.has_groups or any(map(_has_a_group, values)))
    is_headed_so = is_abridged and _OF_GROUPS.search(series.header) is not None
    if settings.holes == "refuse":
        (row, age), way = np.argwhere(absent)[0], "abridged" if survivors and steps > 1 else "interpolate"
        raise Question(
            f"{series.at(row, age)} has no value ({absent[row].sum()} missing in all).",
            _ways_with_groups(series, settings)[: 1 if is_headed_so else None]
            if is_abridged
            else [Choice("To fill the holes from the ages around them", {"holes": way})],
        )
    ages = np.flatnonzero(absent.any(axis=0))
    notes.description["interpolated_ages"] = ages.tolist()
    if survivors and settings.holes == "abridged":
        return series, np.array([_survivors(series, row) for row in values])
    is_confirmed = "single_ages" in settings.confirmed
    if may_be_groups and (settings.holes == "abridged" or (is_headed_so and not is_confirmed)):
        notes.description["values"] = f"{notes.description['values']}, of age groups"
        if settings.holes != "abridged":
            notes.warnings.append(said.READ_AS_GROUPS(place=series.place))
        return replace(series, rates="probability"), np.array([_yearly(series, row) for row in values])
    if is_abridged and not is_confirmed:
        notes.warnings.append(Doubt(said.MAY_BE_GROUPS(place=series.place), None, _ways_with_groups(series, settings)))
    else:
        notes.warnings.append(said.INTERPOLATED(place=series.place, ages=some_ages(ages)))
    whole = values.copy()
    for numbers, has, lacks in zip(whole, known, absent, strict=True):
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.interp(np.flatnonzero(lacks), np.flatnonzero(has), np.log(numbers[has]))
        numbers[lacks] = np.nan_to_num(np.exp(logs))
    return series, whole


def _has_a_group(rates: Floats) -> bool:
    """Among single ages: a step such as from 80 to 85, or a rate before a hole that is too high for one year."""
    ages = np.flatnonzero(~np.isnan(rates))
    starts, widths = ages[:-1], np.diff(ages)
    is_round = (starts % 5 == 0) & (widths % 5 == 0)
    leaps = (starts >= _STEADY_FROM) & (widths > 1) & (rates[starts] > 2 * rates[starts - 1])
    return bool((is_round | leaps).any())


def some_ages(ages: np.ndarray) -> Message:
    first, last = int(ages[0]), int(ages[-1])
    return said.ONE_AGE(age=first) if len(ages) == 1 else said.AGES(count=len(ages), first=first, last=last)


def _ways_with_groups(series: Series, settings: TableSettings) -> list[Choice]:
    single = Choice(said.IF_SINGLE_AGES(), {"holes": "interpolate", "confirmed": [*settings.confirmed, "single_ages"]})
    if series.rates == "central":
        return [Choice(said.IF_GROUP_MEANS(), {"holes": "abridged"}), single]
    means = Choice(said.IF_GROUP_MEANS(), {"holes": "abridged", "rates": "central"})
    return [Choice(said.IF_WHOLE_GROUPS(), {"holes": "abridged"}), means, single]


def _survivors(series: Series, given: Floats) -> Floats:
    ages, q, whole = np.flatnonzero(given > 0), np.full(len(given), np.nan), given.copy()
    if ages.size > 1:
        q[ages] = np.append(1 - given[ages[1:]] / given[ages[:-1]], 1.0)
        whole[ages[0] + 1 : ages[-1] + 1] = given[ages[0]] * np.cumprod(1 - _yearly(series, q)[ages[0] : ages[-1]])
    if (none_left := np.flatnonzero(given == 0)).size and ages.size:
        whole[ages[-1] : none_left[-1] + 1] = np.interp(
            range(ages[-1], none_left[-1] + 1), [ages[-1], none_left[0]], [given[ages[-1]], 0]
        )
    return whole


def _yearly(series: Series, values: Floats) -> Floats:
    """Each group keeps its survivors. Within it, the force of mortality grows as it does across its neighbours."""
    starts, q = np.flatnonzero(~np.isnan(values)), np.full(len(values), np.nan)
    ends = np.append(starts[1:], min(2 * starts[-1] - starts[-2:][0], OLDEST_AGE + 1))
    is_last = (starts == series.open_age) | ((values[starts] > _AS_GOOD_AS_1) & (series.rates == "probability"))
    if is_last.any():  # it has no end, so it stays as the rate of its first age
        count = int(is_last.argmax())
        q[starts[count]] = min(1.0, values[starts[count]])
        starts, ends = starts[:count], ends[:count]
    widths = np.maximum(ends - starts, 1)
    forces = values[starts] if series.rates == "central" else -np.log1p(-values[starts]) / widths
    logs = np.log(np.maximum(forces, 1e-12))
    growths = np.gradient(logs, starts + widths / 2) if len(starts) > 1 else np.zeros(len(starts))
    for start, width, force, growth in zip(starts, widths, forces, growths.clip(-_STEEPEST, _STEEPEST), strict=True):
        shape = np.exp(growth * np.arange(width))
        q[start : start + width] = -np.expm1(-force * shape / shape.mean())
    return q
