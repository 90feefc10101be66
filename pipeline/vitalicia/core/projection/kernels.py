"""The projection itself: each stream's expected payments under every scenario, in one pass.

docs/methods.md has the same formulas. Every quantity that depends on the scenario is a `Lanes` value.
"""

from typing import NamedTuple

from vitalicia.core.arrays import Floats, Integers
from vitalicia.core.compiling import inlined, item, kernel
from vitalicia.core.projection.escalation import after_a_rise, sum_insured
from vitalicia.core.projection.lanes import add_to, every_lane, load
from vitalicia.core.projection.shocks import CUTS, NEVER, Shocks
from vitalicia.core.projection.spans import cut
from vitalicia.core.projection.survival import Generations, Records, Survival, alive_at, is_same, line_at, trace


class Pricing(NamedTuple):
    """What the scenarios do to money."""

    times: Floats
    discount: Floats  # set of curves, time, lane
    curve_set: Integers  # by block: most blocks discount alike, and share one
    scale: Floats  # block, revisable or not, lane
    extra_growth: Floats  # block, lane


class Outputs(NamedTuple):
    flows: Floats  # block, time, lane: expected payments of all the streams together
    pv: Floats  # block, cohort, lane: Σ PV_t for each unit of the amount
    tpv: Floats  # Σ t · PV_t


@kernel
def pay_on_survival(
    streams: Records,
    generations: Generations,
    shocks: Shocks,
    pricing: Pricing,
    lives: Survival,  # room for the policyholder's survival, in every block
    spouse: Survival,
    spans: Records,
    out: Outputs,
) -> None:
    """Payment k is expected to be size_k · (P + reversion · (1 − P) · S_spouse(t)).

    P is S(t), or S(vests) for a guaranteed payment. Over a span both P and S_spouse are straight lines, so with
    u = until − t the payment is expected to be a + b · u + c · u².
    """
    times, traced_to, span_count = pricing.times, -1.0, 0
    for index, stream in enumerate(streams):
        weight, reversion = stream["weight"], stream["reversion"]
        last_time = times[stream["position"] + stream["count"] - 1]
        is_traced = last_time <= traced_to and is_same(stream["life"], streams[index - 1]["life"])
        if not is_traced:
            traced_to = NEVER
        for block in range(len(out.flows)):
            life = Survival(lives.end[block], lives.alive[block], lives.dying[block])
            if not is_traced:
                traced_to = min(traced_to, trace(life, stream["life"], generations, shocks, block, last_time))
            if reversion > 0.0:
                trace(spouse, stream["spouse"], generations, shocks, block, last_time)
            if block == 0 or shocks.layout[block, CUTS] != shocks.layout[block - 1, CUTS]:
                span_count = cut(spans, stream, times, life, spouse)

            discount, flows = pricing.discount[pricing.curve_set[block]], out.flows[block]
            scale = load(pricing.scale, (block, stream["revisable"]))
            size, step = scale * stream["size"], scale * stream["step"]
            growth, indexed_from = every_lane(1.0 + stream["growth"]), stream["position"] + stream["indexed_from"]
            indexed_growth = growth + load(pricing.extra_growth, block)
            pv = tpv = every_lane(0.0)

            for span in spans[:span_count]:
                if span["rises"]:
                    size = after_a_rise(size, indexed_growth if span["first"] >= indexed_from else growth, step)
                payment, until = size + size if span["doubled"] else size, span["until"]
                alive, dying = line_at(life, span["piece"], span["read_at"])
                a, b, c = payment * alive, every_lane(0.0) if span["guaranteed"] else payment * dying, every_lane(0.0)
                if reversion > 0.0:
                    spouse_alive, spouse_dying = line_at(spouse, span["spouse_piece"], until)
                    reverted, reverting = reversion * (payment - a), reversion * b
                    a += reverted * spouse_alive
                    b += reverted * spouse_dying - reverting * spouse_alive
                    c -= reverting * spouse_dying

                for k in range(span["first"], span["stop"]):
                    t = item(times, k)
                    expected = a + (until - t) * (b + (until - t) * c)
                    present_value = expected * load(discount, k)
                    pv += present_value
                    tpv += t * present_value
                    add_to(flows, k, weight * expected)

            add_to(out.pv, (block, stream["cohort"]), pv)
            add_to(out.tpv, (block, stream["cohort"]), tpv)


@inlined
def _lasts(
    life: Survival, spouse: Survival, both: bool, pieces: tuple[int, int], t: float
) -> tuple[Floats, tuple[int, int]]:
    """L(t), and the pieces that hold t, looking from those onwards."""
    alive, piece = alive_at(life, pieces[0], t)
    if not both:
        return alive, (piece, 0)
    spouse_alive, spouse_piece = alive_at(spouse, pieces[1], t)
    return alive + (1.0 - alive) * spouse_alive, (piece, spouse_piece)


@kernel
def pay_on_death(
    streams: Records,
    generations: Generations,
    shocks: Shocks,
    pricing: Pricing,
    life: Survival,
    spouse: Survival,
    out: Outputs,
) -> None:
    """Payment k is expected to be its sum insured · (L(start of its period) − L(end of its period)).

    L is S or, for a sum that is paid on the second death, 1 − (1 − S) · (1 − S_spouse).
    """
    for stream in streams:
        first, count, weight = stream["position"], stream["count"], stream["weight"]
        after, both = stream["covers_after"], stream["reversion"] > 0.0
        opens, closes = (
            max(pricing.times[first] - stream["covers_before"], 0.0),
            pricing.times[first + count - 1] + after,
        )
        for block in range(len(out.flows)):
            trace(life, stream["life"], generations, shocks, block, closes)
            if both:
                trace(spouse, stream["spouse"], generations, shocks, block, closes)
            alive, pieces = _lasts(life, spouse, both, (0, 0), opens)
            pv = tpv = every_lane(0.0)
            for k in range(count):
                t = pricing.times[first + k]
                alive_before = alive
                alive, pieces = _lasts(life, spouse, both, pieces, t + after)
                expected = sum_insured(stream["size"], stream["step"], stream["floor"], k) * (alive_before - alive)
                present_value = expected * load(pricing.discount, (pricing.curve_set[block], first + k))
                pv += present_value
                tpv += t * present_value
                add_to(out.flows, (block, first + k), weight * expected)

            add_to(out.pv, (block, stream["cohort"]), pv)
            add_to(out.tpv, (block, stream["cohort"]), tpv)
