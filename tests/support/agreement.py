"""The engine against the plain reference."""

import numpy as np
import pytest

from support import books, reference
from support.books import project
from vitalicia.core.interest.cashflows import LEGS

PRECISION = 1e-12


def assert_agrees(book, basis, stresses, among=0):
    projection, pv, tpv = project(book, basis, stresses, among)
    contracts = [reference.Contract(policy, basis) for policy in book]
    for index, stress in enumerate(stresses):
        by_policy = [contract.moments(stress) for contract in contracts]
        moments = np.array([[sums[leg] for leg in LEGS] for sums in by_policy])  # policy, leg, moment
        net = moments[:, 0] - moments[:, 1] + moments[:, 2]
        # A chance of death is a difference of chances of life, so its error is relative to the sum insured.
        allowed = PRECISION * (moments.sum(axis=1) + [[1e-3 * policy["amount"]] for policy in book])
        for moment, found in enumerate((pv, tpv)):
            wrong = np.flatnonzero(~(abs(found[index] - net[:, moment]) <= allowed[:, moment]))
            assert not len(wrong), (stress, book[wrong[0]], found[index, wrong[0]], net[wrong[0], moment])

        curve = books.engine_scenario(stress).discount_curve(books.engine_curve(basis.spots))
        for leg, (value, first, second) in zip(LEGS, moments.sum(axis=0), strict=True):
            measures = projection.totals[leg].cashflows(index).measures(curve)
            expected = (value, first / value, second / value) if value else (0.0, 0.0, 0.0)
            found = measures.pv, measures.duration or 0.0, measures.convexity or 0.0
            assert found == pytest.approx(expected, rel=PRECISION, abs=0), (stress, leg)
