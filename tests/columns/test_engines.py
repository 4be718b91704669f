"""The guide's Dask example and Spark lines, on clusters that they start on loopback."""

import re
import subprocess
import sys

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyspark.sql import SparkSession, types
from ringtools import KEYS, ROOT

from samering import Ring

NODES = ["db-1:5432", "db/2", "db 3"]


@pytest.mark.parametrize(
    "keys",
    [[f"user:{i}" for i in range(9000)], [2**62 + i for i in range(9000)]],
    ids=["str", "int"],
)
def test_dask_writes_the_moves(tmp_path, keys):
    old, new = Ring(NODES), Ring(["db-4", *NODES[1:], "db-5"])
    (tmp_path / "old").write_text(old.dump())
    (tmp_path / "new").write_text(new.dump())
    (tmp_path / "data").mkdir()
    for part in range(3):
        pq.write_table(pa.table({"id": [None, *keys[part::3]]}), tmp_path / f"data/{part}.parquet")
    command = [sys.executable, ROOT / "examples/resize_moves.py", "old", "new", "data", "id", "out"]

    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    expected = [(key, old.get(key), new.get(key)) for key in keys if old.get(key) != new.get(key)]
    assert done.stdout == f"{len(expected)} keys move\n", done.stderr
    rows = pq.read_table(tmp_path / "out").to_pylist()
    assert sorted((row["key"], row["old"], row["new"]) for row in rows) == sorted(expected)

    again = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert again.returncode == 2
    assert "exists already" in again.stderr


@pytest.fixture
def spark(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.setenv("SPARK_LOCAL_HOSTNAME", "localhost")
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", False)
    with builder.getOrCreate() as session:
        yield session


def test_the_guides_lines_for_spark(spark):
    guide = (ROOT / "docs/guides/shard-a-table.md").read_text("utf-8")
    ring, frame = Ring(NODES), spark.createDataFrame([(key,) for key in KEYS], "id string")
    scope = {name: getattr(types, name) for name in types.__all__}
    scope.update(pa=pa, ring=ring, frame=frame)
    exec(re.search(r"```py\n(.*?)```", guide, re.DOTALL)[1], scope)
    found = {row.id: NODES[row.shard] for row in scope["sharded"].collect()}
    assert found == {key: ring.get(key) for key in KEYS}
