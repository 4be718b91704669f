"""Write the keys of a Parquet data set that a resize moves, in a folder for each old owner.

    python resize_moves.py old.ring new.ring users/ user_id moves/

It needs `dask[dataframe,distributed]`, and starts two workers on this machine unless --scheduler
names a cluster. Every worker needs samering installed.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import dask
import dask.dataframe as dd
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from distributed import Client

import samering


def owners(ring: samering.Ring, keys: pa.ChunkedArray) -> pa.Array:
    """Each key's owner by name, since a node's place may differ between two rings."""
    places = pa.array(ring.indices(keys))
    return pa.array(ring.nodes).take(pc.if_else(pc.less(places, 0), None, places))


def write_moves(
    part: pd.Series, number: int, old: samering.Ring, new: samering.Ring, folder: str
) -> int:
    keys = pa.chunked_array(part)
    table = pa.table({"key": keys, "old": owners(old, keys), "new": owners(new, keys)})
    moves = table.filter(pc.field("old") != pc.field("new"))  # A null key stays where it is.
    pq.write_to_dataset(moves, folder, ["old"], basename_template=f"{number}-{{i}}.parquet")
    return int(moves.num_rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("old", help="the ring file before the resize")
    parser.add_argument("new", help="the ring file after it")
    parser.add_argument("data", help="a Parquet file, or a folder of them")
    parser.add_argument("column", help="the column that holds the keys")
    parser.add_argument("moves", help="a new folder for the move lists")
    parser.add_argument("--scheduler", help="the address of a Dask scheduler")
    args = parser.parse_args()
    if Path(args.moves).exists():
        parser.error(f"{args.moves} exists already; lists from two runs would be mixed")
    old, new = samering.load(args.old), samering.load(args.new)
    if old.get("") is None or new.get("") is None:
        parser.error("each ring needs a live node")

    # With pandas' own types, integers would turn into floats wherever one of them is null.
    keys = dd.read_parquet(args.data, columns=[args.column], dtype_backend="pyarrow")[args.column]
    tasks = [
        dask.delayed(write_moves)(part, number, old, new, args.moves)
        for number, part in enumerate(keys.to_delayed())
    ]
    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with Client(args.scheduler) if args.scheduler else Client(host="127.0.0.1", **local):
        print(f"{sum(dask.compute(*tasks))} keys move")


if __name__ == "__main__":
    main()
