"""The formulas that kernels and NumPy share, and the table of products."""

from typing import get_args

import numpy as np
import pytest

from vitalicia.core.contracts.annuities import after_rises
from vitalicia.core.contracts.products import KINDS, Product
from vitalicia.core.contracts.streams import STREAM, UNLIMITED
from vitalicia.core.engine.survival import own_rate, stressed_rate
from vitalicia.core.engine.unrolling import sizes_of


@pytest.mark.parametrize("rate", [0.0, 1e-12, 0.03, -0.02])
@pytest.mark.parametrize("step", [0.0, 0.05])
def test_many_rises_at_once_are_the_rises_one_by_one(rate, step):
    streams = np.zeros(61, STREAM)
    streams["size"], streams["growth"], streams["step"] = 2.0, rate, step
    streams["every"], streams["first_rise"], streams["first_double"] = 12, 1, UNLIMITED
    one_by_one = sizes_of(streams[:1], np.array([61]))
    assert after_rises(streams, np.arange(61)) == pytest.approx(one_by_one, rel=1e-13)
    streams["size"] = one_by_one
    assert after_rises(streams, -np.arange(61)) == pytest.approx(2.0, rel=1e-13)


def test_a_rate_is_capped_before_it_is_stressed_and_stays_a_probability():
    rates = own_rate(np.array([0.001, 0.1, 0.7, 0.4]), 2.0)
    assert stressed_rate(rates, np.array([1, 1.5, 0.8, 2]), -0.01) == pytest.approx([0.0, 0.29, 0.79, 1.0])


def test_the_type_and_the_table_name_the_same_products():
    assert get_args(Product) == tuple(KINDS)
