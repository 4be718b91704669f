"""pandas' columns, with whichever pandas is installed, and with or without pyarrow."""

import numpy as np
import pandas as pd
import pytest
from ringtools import KEYS, check_column, refused

from samering import Ring

GAPS = [*KEYS[:9], None, "é"]


@pytest.mark.parametrize("make", [pd.Series, pd.Index, pd.array])
@pytest.mark.parametrize(
    ("keys", "kind"),
    [
        (KEYS, str),
        (GAPS, "string"),
        (GAPS, object),
        (GAPS * 9, "category"),
        (["a", b"b", 3, 10**30], object),
        ([-1, 2**62], "int64"),
        ([1, None, 2**62 + 1], "Int64"),
        ([], float),
    ],
)
def test_columns(make, keys, kind):
    check_column(make(keys, dtype=kind), keys)


def test_a_series_is_read_by_position():
    check_column(pd.Series(KEYS, index=range(500, 0, -1))[::-2], KEYS[::-2])


def test_nan_among_strings_is_a_null():
    check_column(pd.Series(["a", np.nan], dtype=object), ["a", None])


@pytest.mark.parametrize(
    "column",
    [
        pd.Series([1, None]),
        pd.Series([True]),
        pd.Series(pd.date_range("2026-01-01", periods=2)),
        pd.Series(pd.period_range("2026-01", periods=2, freq="M")),
        pd.Series(pd.to_timedelta([1], "s")),
        pd.MultiIndex.from_tuples([("a", 1)]),
    ],
)
def test_other_things_are_refused(column):
    ring = Ring("a")
    with refused(ring, TypeError, "keys[0]: a key must be"):
        ring.indices(column)


def test_a_data_frame_is_refused():
    ring = Ring("a")
    for call in (ring.get_many, ring.indices, ring.group, ring.add, ring.remove):
        with refused(ring, TypeError, "DataFrame; give one of its columns"):
            call(pd.DataFrame({"a": ["x"]}))


def test_indices_become_a_column():
    ring, frame = Ring(["a", "b"]), pd.DataFrame({"id": KEYS})
    frame["shard"] = np.asarray(ring.indices(frame["id"]))
    assert [ring.nodes[place] for place in frame["shard"]] == ring.get_many(KEYS)
