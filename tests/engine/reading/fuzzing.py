"""Damages the samples at random and reads them. Any outcome but tables or a `DataError` is a fault, as is a hang.

A seed always gives the same file. For a longer run: `python -m tests.engine.reading.fuzzing FIRST_SEED COUNT`.
"""

import csv
import gzip
import io
import random
import re
import signal
import sys
import traceback
import zipfile
from contextlib import suppress
from functools import cache

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter
import xlwt

from methodologies import DataError
from methodologies.data import DATASETS, Known, parse_options, read_delivery
from methodologies.data.layouts import LAYOUTS
from methodologies.data.reading.headers import VOCABULARY
from tests.engine.reading.downloads import MASTER
from tests.engine.reading.oversized import zipped
from tests.engine.reading.samples import SAMPLES

CPU_SECONDS = 15
LONG = 100_000
CELLS = [
    *re.split(" ", "- 0 -0 -1 1.234 1,234 1.2.3 1e999 1e-999 1e99999999999999999999% 5% % nan inf NaT None true ()"),
    *re.split(" ", "(1) $ . , ² ٣ \uff11\uff12 0000-00-00 2025-02-30 9999-12-31 0001-01-01 1/2/3 01/02/2025 45000"),
    *re.split(" ", "2025-03-03T25:61:00Z 2025-03-03T10:00:00+99:99 0001-01-01T00:00:00+23:00 1:0 0:0 1/0 4:1 [ *"),
    *re.split(" ", '#N/A #REF! =1+1 ="007" " "" \n a\rb \0 \ufeff \xa0 é 한글 İ Total NA NEW HLD.B S1 QQ.L'),
    *("", " ", "31 Feb 2025", "# note", "A B", "QQ GY Equity", "US0000000011", "12345678", "GBp", "USD", "EUR"),
    *("9" * 30, "9" * 5000, "a" + " " * LONG + "b"),
    *(piece * (LONG // len(piece)) for piece in ("a", "1", "(", "1,", "A.", "A ")),
]
BYTES = b'" , ; \t \n \r \0 \xff \xff\xff\xff\x7f \xef\xbb\xbf \xff\xfe \x1a'.split(b" ")
OPTIONS = {
    "dataset": list(DATASETS),
    "layout": [each.key for each in LAYOUTS],
    "dates": ["day_first", "month_first", "year_first"],
    "decimal": ["point", "comma"],
    "encoding": ["cp1251", "cp949"],
    "header_row": ["1", "2", "3", "none"],
    "skip_rows": ["1", "9"],
    "last_row": ["2", "-1", "-9", "blank", "before:Total"],
    "date": ["2025-03-03"],
    "price_date": ["2025-03-03"],
    "splits": ["2025-03-04:4", "none"],
    "closes": ["traded", "split_adjusted"],
    "shares": ["held", "none"],
    "unmatched": ["skip", "keep"],
    "units": ["minor", "major"],
    "base": ["EUR", "USD"],
    "quote": ["market"],
    "repeats": ["once", "all"],
    "formulas": ["saved"],
    "company.NA": ["S1", "own"],
    "match.NA": ["skip", "new", "S1"],
    **{key: ["1", "EUR"] for key in ("universe", "ticker", "currency", "country", "float_market_cap", "iwf", "sheet")},
}
WORDS = sorted(VOCABULARY)


class Hang(BaseException):
    pass


@cache
def known():
    rows = read_delivery([("securities.csv", MASTER.encode())], {}, Known())[0].tables[0].rows
    return Known({"securities": rows}.get)


def read(name, content, options):
    return read_delivery([(name, content)], parse_options(options), known())


def _changed_rows(rng, rows):
    width = max(map(len, rows))
    row, column = rng.choice(rows), rng.randrange(width)
    word = rng.choice(rng.choice([CELLS, CELLS, WORDS, rng.choice(rows) or CELLS]))
    match rng.randrange(10):
        case 0 if len(rows) > 1:
            rows.remove(row)
        case 1:
            rows.insert(rng.randrange(len(rows) + 1), list(row))
        case 2:
            for each in rows:
                del each[column : column + 1]
        case 3:
            for each in rows:
                each += each[column : column + 1]
        case 4:
            for each in rows[rows.index(row) :]:
                each[column : column + 1] = [word]
        case 5:
            del rows[rows.index(row) + 1 :]
        case _:
            row[column : column + 1] = [word]
    return rows if any(rows) else [[word]]


def _changed_bytes(rng, content):
    at = rng.randrange(len(content) + 1)
    piece = rng.choice([rng.randbytes(1), rng.choice(BYTES), b"%d" % rng.randrange(10), b""])
    return content[:at] if rng.random() < 0.1 else content[:at] + piece + content[at + max(1, len(piece)) :]


def _typed(cell):
    return float(cell) if re.fullmatch(r"[0-9]{1,30}(\.[0-9]+)?", cell) else cell[:30_000]


def _as_text(rng, rows, separator):
    out = io.StringIO()
    ending, separator = rng.choice(["\n", "\n", "\r\n", "\r"]), rng.choice([separator] * 6 + list(",;\t|"))
    csv.writer(out, delimiter=separator, lineterminator=ending).writerows(rows)
    return out.getvalue().encode(rng.choice(["utf-8"] * 6 + ["utf-8-sig", "utf-16", "cp1252"]), "replace")


def _area(rng, rows):
    top, left = rng.randrange(len(rows)), rng.randrange(max(map(len, rows)))
    return top, left, top + rng.randrange(3), left + rng.randrange(1, 3)


def _as_xlsx(rng, rows):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "date_1904": rng.random() < 0.2}) as book:
        book.set_properties({"created": pd.Timestamp("2025-01-01")})
        sheet, shown = book.add_worksheet(), book.add_format({"num_format": rng.choice(["0", "0%", "d-m-yy", "[h]"])})
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, list(map(_typed, row)), shown if rng.random() < 0.2 else None)
        if rng.random() < 0.5:
            sheet.merge_range(*_area(rng, rows), rng.choice(rng.choice(rows) or [""])[:99])
    with zipfile.ZipFile(out) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    if rng.random() < 0.5:
        part = rng.choice(["xl/worksheets/sheet1.xml"] * 9 + list(parts))
        found = rng.choice(list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[part])))
        word = rng.choice([*CELLS, "e", "b", "d", "s", "str", "inlineStr", "A1", "B2:C3", "XFD9"]).encode()
        parts[part] = parts[part][: found.start()] + word + parts[part][found.end() :]
    return zipped(parts)


def _as_xls(rng, rows):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, _typed(cell))
    if rng.random() < 0.5:
        top, left, bottom, right = _area(rng, rows)
        sheet.write_merge(top, bottom, left, right, rng.choice(rng.choice(rows) or [""])[:99])
    book.save(out)
    return out.getvalue()


def _as_parquet(rng, rows):
    header, *body = rows[max(range(len(rows)), key=lambda at: len(rows[at])) :]
    kinds = [pa.float64(), pa.int64(), pa.date32(), pa.timestamp("ms"), pa.timestamp("us", "Asia/Seoul"), pa.binary()]
    kinds += [pa.decimal128(20, 4), pa.bool_(), pa.float16(), pa.dictionary(pa.int32(), pa.string()), pa.duration("s")]
    columns = []
    for at in range(len(header)):
        columns.append(text := pa.array(["".join(row[at : at + 1]) or None for row in body], pa.string()))
        if rng.random() < 0.1:
            text = pa.array([rng.choice([None, 0, 1, -1, 2**31 - 1, 2**62]) for _ in body], pa.int64())
        for kind in rng.sample(kinds, 3):
            with suppress(pa.ArrowException):
                columns[at] = text.cast(kind)
                break
    out = io.BytesIO()
    pq.write_table(pa.table(columns, header), out, compression=rng.choice(["none", "snappy"]))
    return out.getvalue()


_SAVED_AS = {".xlsx": _as_xlsx, ".xls": _as_xls, ".parquet": _as_parquet}


def damaged(seed):
    """A file's name, its content and its options."""
    rng = random.Random(seed)
    name, content, options = SAMPLES[seed % len(SAMPLES)]
    content, options = content.encode() if isinstance(content, str) else content, list(options)
    if name.lower().endswith((".csv", ".sdc")):
        text = content.decode()
        separator = next((each for each in ";\t" if text.count(each) > 3), ",")
        rows = list(csv.reader(io.StringIO(text), delimiter=separator))
        for _ in range(rng.choice([0, 1, 1, 1, 2, 4])):
            rows = _changed_rows(rng, rows)
        if rng.random() < 0.15:
            options.append(f"column.{rng.choice([*max(rows, key=len), '1', '2'])[:20]}={rng.choice(WORDS)}")
        suffix = rng.choice([*_SAVED_AS, *[""] * 4])
        content = _SAVED_AS[suffix](rng, rows) if suffix else _as_text(rng, rows, separator)
        name = name[:-4] + suffix if suffix else name
    else:
        content = _changed_bytes(rng, content)
    if (packing := rng.random()) < 0.05:
        name, content = f"{name}.gz", gzip.compress(content, mtime=0)
    elif packing < 0.1:
        name, content = "all.zip", zipped({name: content}, rng.choice([0, 8, 12, 14]))
    for _ in range(rng.choice([0, 0, 0, 0, 1, 3])):
        content = _changed_bytes(rng, content)
    for key in rng.sample(list(OPTIONS), rng.choice([0, 0, 0, 1, 3])):
        options.append(f"{key}={rng.choice(OPTIONS[key] if rng.random() < 0.8 else CELLS)}")
    return name, content, options


def fault_of(seed):
    """The traceback, or None."""

    def stop(*details):
        raise Hang

    file, before = damaged(seed), signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS)
    try:
        for outcome in read(*file):
            outcome.refusal()
    except DataError:
        pass
    except (Exception, Hang):
        return f"Seed {seed}, {file[0]}, {str(file[2])[:200]}\n{traceback.format_exc()}"
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    return None


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for fault in filter(None, map(fault_of, range(first, first + count))):
        print(fault, flush=True)
