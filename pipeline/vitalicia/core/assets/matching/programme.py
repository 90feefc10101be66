"""The linear programme, in HiGHS.

Its variables are the money spent on each bond, then cash beyond what is due at once, then, with reinvestment, what each
period carries to the next. Money is in a unit that follows the size of the payments, so that the solver's absolute
tolerances mean the same for a hundred as for a hundred billion.
"""

import highspy
import numpy as np

from vitalicia.core.assets.matching.problem import Problem
from vitalicia.core.numerics.arrays import Floats

VALUE, DURATION, CONVEXITY = range(3)  # Redington's conditions are on Σ PV, Σ t · PV and Σ t(t + 1) · PV

LARGEST_AMOUNT = 1e3  # in the programme's unit
_TOLERANCE = 1e-9
_NOISE = 1e-11
_OPTIONS = {
    "output_flag": False,
    "parallel": "off",
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
}
# Now and then the first ends undecided, where coupons are tiny or the constraints can barely be met.
_ATTEMPTS = ({"solver": "simplex"}, {"solver": "ipm"}, {"solver": "simplex", "presolve": "off"})


class Programme:
    def __init__(self, problem: Problem) -> None:
        self.problem, schedule, rules = problem, problem.schedule, problem.rules
        self.prices = schedule.prices
        self.count = len(self.prices) + 1  # with cash
        self.moments = np.zeros((3, self.count))  # of a unit of money
        self.targets = np.zeros(3)
        self.conditions = 0 if problem.target is None else CONVEXITY + 1
        if problem.target is not None:
            assert problem.bond_curve is not None and rules.curve is not None
            values = schedule.amounts * problem.bond_curve.discount(schedule.times)
            self.moments[:, :-1] = [schedule.by_bond(row) / self.prices for row in _weighted(schedule.times, values)]
            self.moments[VALUE, -1] = 1.0
            self.targets = _weighted(problem.target.times, problem.target.discounted(rules.curve)).sum(axis=1)
        self.unit = max(problem.cover.needs.max(initial=0), abs(self.targets[VALUE])) / LARGEST_AMOUNT or 1.0

    def minimise(self, costs: Floats, conditions: int, cap: float | None) -> Floats | None:
        """The money spent on each bond and on cash, under the first so many conditions. None if nothing meets them."""
        return self._solved(self._model(costs, conditions, cap))

    def least_cap(self, conditions: int) -> float | None:
        model = self._model(np.zeros(self.count), conditions, None)
        cap, bonds = model.getNumCol(), len(self.prices)
        model.addCol(1.0, 0.0, np.inf, 0, [], [])
        columns = np.column_stack([np.arange(bonds), np.full(bonds, cap)]).ravel()
        weights = np.column_stack([np.ones(bonds), -self.prices]).ravel()
        model.addRows(
            bonds, np.full(bonds, -np.inf), np.zeros(bonds), 2 * bonds, 2 * np.arange(bonds), columns, weights
        )
        spent = self._solved(model)
        return None if spent is None else float((spent[:-1] / self.prices).max())

    def _model(self, costs: Floats, conditions: int, cap: float | None) -> highspy.Highs:
        cover, reinvests = self.problem.cover, self.problem.rules.reinvest is not None
        model, periods = new_model(), len(cover.needs)

        def add_columns(costs: Floats, most: Floats, column: np.ndarray, row: np.ndarray, weight: Floats) -> None:
            starts = np.searchsorted(column, np.arange(len(costs)))
            model.addCols(len(costs), costs, np.zeros(len(costs)), most, len(row), starts, row, weight)

        model.addRows(periods, cover.needs / self.unit, np.full(periods, np.inf), 0, [], [], [])
        most = self.prices * (np.inf if cap is None else cap) / self.unit
        add_columns(costs[:-1], most, cover.payer, cover.period, cover.receipts / self.prices[cover.payer])
        first = np.arange(min(periods, 1))
        add_columns(costs[-1:], np.array([np.inf if reinvests else 0.0]), first, first, np.ones(len(first)))
        if reinvests and periods > 1:
            carrier = np.repeat(np.arange(periods - 1), 2)
            rows, signs = carrier + np.tile([0, 1], periods - 1), np.tile([-1.0, 1.0], periods - 1)
            add_columns(np.zeros(periods - 1), np.full(periods - 1, np.inf), carrier, rows, signs)
        for condition in range(conditions):
            size = self.moments[condition].mean() or 1.0
            least = self.targets[condition] / size / self.unit
            upper = np.inf if condition == CONVEXITY else least
            model.addRow(least, upper, self.count, np.arange(self.count), self.moments[condition] / size)
        return model

    def _solved(self, model: highspy.Highs) -> Floats | None:
        return None if (spent := solution(model)) is None else spent[: self.count] * self.unit


def new_model() -> highspy.Highs:
    model = highspy.Highs()
    for name, value in _OPTIONS.items():
        model.setOptionValue(name, value)
    return model


def solution(model: highspy.Highs) -> Floats | None:
    """The variables, none of which may be negative, at the optimum. None if nothing meets the constraints."""
    statuses = highspy.HighsModelStatus
    for options in _ATTEMPTS:
        for name, value in options.items():
            model.setOptionValue(name, value)
        model.clearSolver()
        model.run()
        status = model.getModelStatus()
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):  # no objective here is unbounded
            return None
        if status == statuses.kOptimal:
            found = np.array(model.getSolution().col_value)
            return np.where(found > _NOISE, found, 0.0)
    raise RuntimeError(f"HiGHS could not solve the matching: {model.modelStatusToString(status)}.")


def _weighted(times: Floats, values: Floats) -> Floats:
    return np.array([values, times * values, times * (times + 1) * values])
