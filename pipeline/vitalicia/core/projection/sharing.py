"""Chooses the kernel for each stream that is paid on survival. All give the same figures, at different speeds."""

import numpy as np

from vitalicia.core.arrays import Booleans, Integers
from vitalicia.core.projection.families import pay_by_family, settled_blocks
from vitalicia.core.projection.kernels import Pricing, pay_on_survival
from vitalicia.core.projection.kink_kernel import Alike, blank_room, pay_at_kinks
from vitalicia.core.projection.patterns import WORTH_SORTING, Batch, gathered
from vitalicia.core.projection.spans import blank_spans
from vitalicia.core.projection.streams import rows_of
from vitalicia.core.projection.survival import Records, blank_survival

_FEWEST_PAYMENTS = 4
_FEWEST_ALIKE = 4


def pay_survivors(batch: Batch) -> None:
    """By family where many lives are alike, by kinks where many payments are, and else payment by payment."""
    streams, flows = batch.streams, batch.out.flows
    sharing = (streams["guaranteed"] <= 0) & (streams["step"] == 0) & (batch.count >= _FEWEST_PAYMENTS)
    if batch.count[sharing].sum() < WORTH_SORTING:
        _pay_one_by_one(batch, streams)
        return
    sharing &= np.bincount(batch.pattern, sharing)[batch.pattern] >= _FEWEST_ALIKE
    blocks, is_settled = np.arange(len(flows)), settled_blocks(batch.shocks)
    by_family = pay_by_family(batch, sharing, blocks[is_settled])
    for chosen, some in ((sharing & ~by_family, blocks), (by_family, blocks[~is_settled])):
        if len(some) and chosen.any():
            pay_by_kinks(batch, chosen, some)
    np.maximum(flows, 0.0, out=flows)  # rounding, where the last life dies
    if not sharing.all():
        _pay_one_by_one(batch, rows_of(streams, ~sharing))


def pay_by_kinks(batch: Batch, chosen: Booleans, blocks: Integers) -> None:
    rows, life, spouse = np.flatnonzero(chosen), batch.streams["life"], batch.streams["spouse"]
    rows, _ = gathered(rows, batch.pattern, life["generation"], spouse["generation"], spouse["age"].astype(np.int64))
    first_row = np.flatnonzero(np.diff(batch.pattern.take(rows), prepend=-1, append=-1))
    payments = np.maximum.reduceat(batch.count.take(rows), first_row[:-1])
    alike = Alike(rows, first_row, payments, _priced_as(batch.pricing, blocks))
    room = blank_room(batch.shocks, len(blocks), int(alike.payments.max()))
    pay_at_kinks(batch.streams, alike, batch.lives.generations, batch.shocks, batch.pricing, blocks, room, batch.out)


def _priced_as(pricing: Pricing, blocks: Integers) -> Integers:
    terms = [(pricing.curve_set[b], pricing.scale[b].tobytes(), pricing.extra_growth[b].tobytes()) for b in blocks]
    return np.array([terms.index(each) for each in terms])


def _pay_one_by_one(batch: Batch, streams: Records) -> None:
    shocks, out = batch.shocks, batch.out
    holders, spouse = blank_survival(shocks, len(out.flows)), blank_survival(shocks)
    pay_on_survival(streams, batch.lives.generations, shocks, batch.pricing, holders, spouse, blank_spans(), out)
