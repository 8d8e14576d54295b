"""A short seeded run of the fuzzer, and what longer runs have found."""

import pyarrow as pa

from methodologies.data.layouts import LAYOUTS
from tests.engine.reading.downloads import Read
from tests.engine.reading.fuzzing import fault_of, read
from tests.engine.reading.oversized import HEADER, parquet
from tests.engine.reading.samples import SAMPLES

RUNS = 240


def test_every_sample_reads_and_every_layout_has_one():
    found = [read(name, text.encode() if isinstance(text, str) else text, given)[0] for name, text, given in SAMPLES]
    assert [each.refusal() for each in found if each.refusal()] == []
    assert {each.title for each in LAYOUTS} - {each.layout for each in found} == set()


def test_a_damaged_file_gives_tables_or_a_refusal():
    assert list(filter(None, map(fault_of, range(RUNS)))) == []


def test_a_blank_answer_is_no_answer():
    assert "Give the option dataset=" in Read({"file.csv": "day,figure\n2025-03-03,1\n"}, "dataset=").refusal
    assert Read({"prices.csv": HEADER + b"2025-03-03,A,1.5\n"}, "dataset=").rows("prices", "close") == [(1.5,)]


def test_seconds_that_parquet_takes_for_days_are_refused():
    days = pa.array([20_000, 1_740_000_000], pa.int32()).cast(pa.date32())
    refusal = Read({"prices.parquet": parquet({"date": days, "security_id": ["A", "B"], "close": [1, 2]})}).refusal
    assert "row 2: date is a date outside the years 1 to 9999" in refusal
