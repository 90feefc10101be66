"""Ids that span columns, such as a policy's number and a certificate's. The settings name the later ones `id/2`, …"""

from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from vitalicia.errors import InputError
from vitalicia.reading.records.record_kind import RecordKind
from vitalicia.reading.values.fields import Field
from vitalicia.settings.portfolio import JOINER


def is_later_part(name: str) -> bool:
    return name.partition(JOINER)[2].isdecimal()


def parts_of(whole: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if name.partition(JOINER)[0] == whole]


def with_id_parts(kind: RecordKind, mapped: Iterable[str]) -> RecordKind:
    """With a field for each later part that `columns` maps."""
    ids, parts = [field.name for field in kind.fields if field.kind == "text"], list(filter(is_later_part, mapped))
    for whole in (name.partition(JOINER)[0] for name in parts):
        if whole not in ids:
            raise InputError(f"`columns` gives several headers for {whole}. Only {' or '.join(ids)} can span columns.")
    return replace(kind, fields=(*kind.fields, *(Field(name, "text", once_ignored=True) for name in parts)))


def joined_ids(frame: pl.DataFrame) -> pl.DataFrame:
    """An empty later part is left out. Without its first part, there is no id."""
    later = list(filter(is_later_part, frame.columns))
    for whole in dict.fromkeys(name.partition(JOINER)[0] for name in later):
        joined = pl.concat_str(parts_of(whole, frame.columns), separator=JOINER, ignore_nulls=True)
        frame = frame.with_columns(pl.when(pl.col(whole).is_not_null()).then(joined).alias(whole))
    return frame.drop(later)
