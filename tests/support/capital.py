"""Seeded holdings, and the standard formula's market charges on them as plain sums."""

import csv
import random
from collections import defaultdict
from datetime import timedelta
from math import ceil, sqrt

from support.reference import months_after
from support.shared import DATA
from vitalicia.core.assets.bonds import Bond

RATINGS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
with (DATA / "reference" / "spread_factors.csv").open(encoding="utf-8") as file:
    SPREAD_FACTORS = list(csv.DictReader(file))


def random_holdings(seed, on, count=60):
    """Of every kind, with lots, short positions and few issuers."""
    rng, held = random.Random(seed), []
    for number in range(count):
        kind = rng.choice(["bond"] * 6 + ["linker", "floater", "cash", "equity", "fund", "property"])
        terms = {"kind": kind, "nominal": rng.uniform(1e3, 1e5) * rng.choice([1, 1, 1, 1, 10])}
        terms |= {"issuer": f"Issuer {rng.randrange(9)}", "rating": rng.choice([*RATINGS, *RATINGS[:3], "NR"])}
        maturity = 0.0
        if kind in ("bond", "linker", "floater"):
            maturity = rng.choice([on + timedelta(rng.randint(20, 14_000)), months_after(on, 12 * rng.randint(1, 6))])
            terms |= {"coupon_rate": rng.randint(0, 20) / 400, "frequency": rng.choice([1, 2, 4])}
            terms |= {"price": 100 + rng.uniform(-3, 2) * min((maturity - on).days / 365, 6)}
            terms |= {
                "issuer_kind": rng.choice(["corporate", "corporate", "covered", "government", "other_government"])
            }
            terms |= {"index_ratio": 1.02, "inflation": 0.02} if kind == "linker" else {}
            terms["nominal"] *= rng.choice([1] * 9 + [-0.1])
        held.append(Bond(f"H{number}", maturity, **terms))
    return [*held, held[0]]


def spread_factor(issuer_kind, step, duration):
    if issuer_kind == "government":
        return 0.0
    kind = "unrated" if step is None else "corporate" if issuer_kind == "covered" and step > 1 else issuer_kind
    bands = [row for row in SPREAD_FACTORS if (row["kind"], row["step"]) == (kind, "" if step is None else str(step))]
    duration = max(duration, 1)
    band = [row for row in bands if duration > float(row["duration_over"])][-1]
    return min(1, (float(band["a_pct"]) + float(band["b_pct"]) * (duration - float(band["duration_over"]))) / 100)


def market_charges(rows, adjustment=0.0):
    """Each row has `kind`, `issuer`, `issuer_kind`, `credit_step`, `market_value` and `duration`."""
    worth, names, spread = defaultdict(float), defaultdict(list), 0.0
    for row in rows:
        worth[row["kind"]] += row["market_value"]
        is_debt, step = row["kind"] in ("bond", "linker", "floater"), row["credit_step"]
        if is_debt:
            spread += row["market_value"] * spread_factor(row["issuer_kind"], step, row["duration"])
        if row["kind"] != "cash" and not (is_debt and row["issuer_kind"] == "government"):
            is_covered = is_debt and row["issuer_kind"] == "covered" and step in (0, 1)
            names[row["issuer"], row["kind"] == "property", is_covered].append(
                (row["market_value"], 5 if step is None else step)
            )
    assets, squares = sum(worth.values()) - worth["cash"], 0.0
    for (_, is_property, is_covered), held in names.items():
        long = [(value, step) for value, step in held if value > 0] or [(1, 0)]
        step = ceil(round(sum(value * step for value, step in long) / sum(value for value, _ in long), 9))
        threshold = 0.1 if is_property else 0.15 if is_covered else 0.03 if step <= 2 else 0.015
        g = 0.12 if is_property else (0.12, 0.12, 0.21, 0.27, 0.73, 0.73, 0.73)[step]
        squares += (g * max(0, sum(value for value, _ in held) - threshold * assets)) ** 2
    one, two = (0.39 + adjustment) * worth["equity"], (0.49 + adjustment) * worth["fund"]
    return {
        "spread": spread,
        "equity": sqrt(one**2 + 1.5 * one * two + two**2),
        "property": 0.25 * worth["property"],
        "concentration": sqrt(squares),
    }


def market(c, with_spread=0.5):
    a = 0.0 if c["interest_up"] > c["interest_down"] else 1.0
    i, e, p, s = max(c["interest_up"], c["interest_down"]), c["equity"], c["property"], c["spread"]
    pairs = a * i * (0.5 * e + 0.5 * p + with_spread * s) + 0.75 * e * (p + s) + 0.5 * p * s
    pairs += 0.25 * c["currency"] * (i + e + p + s)
    return sqrt(i**2 + e**2 + p**2 + s**2 + c["concentration"] ** 2 + c["currency"] ** 2 + 2 * pairs)


def basic(market, life, counterparty):
    return sqrt(market**2 + life**2 + counterparty**2 + 0.5 * (market * life + (market + life) * counterparty))
