"""Small files that stand for far more than a reader can hold. `CASES` makes each, with `size` bytes of filling.

`python -m tests.engine.reading.oversized FOLDER...` opens each folder as a market, in a process with capped memory.
"""

import gzip
import io
import json
import resource
import struct
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter
import xlwt

MEMORY = 2_500_000_000
HEADER = b"date,security_id,close\n"
SHEET, STYLES, TEXTS = "xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/sharedStrings.xml"
CASES = {}


def case(name, message):
    """`message` is in the refusal. With None, the file is harmless and must be read."""

    def register(make):
        CASES[make.__name__] = (name, message, make)
        return make

    return register


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return out.getvalue()


def workbook(*insertions):
    """One price, and for each part, mark and filling, the filling before the mark."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER.decode().strip().split(","))
        sheet.write_row(1, 0, ["2025-01-02", "A", 7])
    with zipfile.ZipFile(out) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for part, mark, filling in insertions:
        assert mark in parts[part]
        parts[part] = parts[part].replace(mark, filling + mark, 1)
    return zipped(parts)


def times(piece, size):
    return piece * (size // len(piece))


def rows(filling):
    return SHEET, b"</sheetData>", filling


def merged(*areas):
    return (
        SHEET,
        b"<pageMargins",
        b"<mergeCells>%s</mergeCells>" % b"".join(b'<mergeCell ref="%s"/>' % a for a in areas),
    )


def parquet(columns, **options):
    out = io.BytesIO()
    pq.write_table(pa.table(columns), out, compression="zstd", **options)
    return out.getvalue()


def repeated(text, count):
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text])


def priced(ids):
    return {"date": repeated("2025-01-02", len(ids)), "security_id": ids, "close": np.ones(len(ids))}


def diagonal(count, same_day=False, same_id=False):
    days = np.datetime64("1940-01-01") + np.arange(count) * (not same_day)
    return HEADER + "".join(f"{day},S{0 if same_id else at},1\n" for at, day in enumerate(days)).encode()


@case("prices.xlsx", "xl/styles.xml has")
def styles(size):
    return workbook((STYLES, b"</cellXfs>", times(b'<xf numFmtId="0" fontId="0"/>', max(size, 34_000_000))))


@case("prices.xlsx", "200 times its own size")
def shared_texts(size):
    return workbook((TEXTS, b"</sst>", times(b"<si><t>a</t></si>", size)))


@case("prices.xlsx", "more than 2,000,000 different texts")
def varied_shared_texts(size):
    some = b"".join(b"<si><t>%d</t></si>" % at + b"<si></si>" * 9 for at in range(1_000))
    return workbook((TEXTS, b"</sst>", times(some, max(size, 21_000_000))))


@case("prices.xlsx", "XML tags that are no part of a cell")
def tags_without_cells(size):
    return workbook(rows(times(b"".join(b"<y%d/>" % at + b"<x/>" * 30 for at in range(1_000)), max(size, 14_000_000))))


@case("prices.xlsx", "200 times its own size")
def theme(size):
    return workbook(("xl/theme/theme1.xml", b"</a:theme>", times(b"<a:extLst/>", size)))


@case("prices.xlsx", "200 times its own size")
def huge_row(size):
    return workbook(rows(b"<row>%s</row>" % times(b"<c><v>1</v></c>", size)))


@case("prices.xlsx", "more than 20,000 columns")
def long_row(size):
    return workbook(rows(b"<row>%s</row>" % (b"<c><v>1</v></c>" * 100_000)))


@case("prices.xlsx", "more than 20,000,000 rows")
def far_row(size):
    return workbook(rows(b'<row r="2000000000"><c><v>1</v></c></row>'))


@case("prices.xlsx", "which is the limit")
def far_columns(size):
    return workbook(rows(b"".join(b'<row><c r="XFD%d"><v>1</v></c></row>' % at for at in range(3, size // 5_000))))


@case("prices.xlsx", None)
def far_dimension_and_empty_cell(size):
    far = rows(b'<row r="1048576"><c r="XFD1048576" s="0"/></row>')
    return workbook((SHEET, b"<sheetViews", b'<dimension ref="A1:XFD1048576"/>'), far)


@case("prices.xlsx", None)
def merged_to_the_edge(size):
    return workbook(merged(b"C2:XFD1048576"))


@case("prices.xlsx", "which is the limit")
def merged_over_each_other(size):
    filling = rows(b"".join(b"<row>%s</row>" % (b"<c><v>%d</v></c>" % at * 50) for at in range(500)))
    return workbook(filling, merged(*(b"A3:XFD%d" % at for at in range(600, 20_000))))


@case("prices.xlsx", "200 times its own size")
def shared_text_repeated(size):
    text = TEXTS, b"</sst>", b"<si><t>%s</t></si>" % (b"x" * 100_000)
    return workbook(text, rows(b'<row><c t="s"><v>5</v></c></row>' * 100_000))


@case("prices.xlsx", "a cell has more than 131,072 characters")
def huge_workbook_cell(size):
    return workbook(rows(b'<row><c t="inlineStr"><is><t>%s</t></is></c></row>' % (b"x" * 1_000_000)))


@case("prices.xlsx", "nested more than 100 deep")
def deep_workbook(size):
    return workbook(rows(b"<a>" * 500_000 + b"</a>" * 500_000))


@case("prices.xlsx", "declares a document type")
def workbook_entities(size):
    return workbook((TEXTS, b"<sst", b'<!DOCTYPE sst [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'))


@case("prices.zip", "200 times its own size")
def workbooks_in_an_archive(size):
    one = workbook((STYLES, b"</cellXfs>", times(b"<xf/>", 4_000_000)))
    return zipped({f"prices-{at}.xlsx": one for at in range(max(size // 4_000_000, 5))}, zipfile.ZIP_LZMA)


@case("prices.xls", "blank rows, which is the limit")
def old_workbook_of_far_cells(size):
    book, out = xlwt.Workbook(), io.BytesIO()
    for number in range(max(size // 1_000_000, 20)):
        book.add_sheet(str(number)).write(65_535, 255, 1)
    book.save(out)
    return out.getvalue()


@case("prices.csv.gz", "200 times its own size")
def packed_commas(size):
    return gzip.compress(times(b",", size))


@case("prices.zip", "not a readable archive")
def bzip2_of_untrue_size(size):
    content = zipped({"prices.csv": times(b",", size // 4)}, zipfile.ZIP_BZIP2)
    return content.replace(struct.pack("<I", size // 4), struct.pack("<I", 1000))


@case("prices.csv", "row 2: the row has more than 4 MB")
def line_of_commas(size):
    return HEADER + times(b",", size)


@case("prices.csv", "row 2: it has more than 20,000 columns")
def shorter_line_of_commas(size):
    return HEADER + b"," * 1_000_000


@case("prices.csv", "row 2: the row has more than 4 MB")
def row_over_many_lines(size):
    return HEADER + times(b"," * 1000 + b'"\n"', size)


@case("prices.csv", "a cell has more than 131,072 characters")
def huge_cell(size):
    return diagonal(100) + b"2025-01-02,%s,1\n" % (b"x" * 1_000_000) + b"2025-01-02,B,1\n"


@case("prices.csv", "more than 1,100,000 blank rows")
def empty_lines(size):
    return HEADER + b"\n" * min(size // 5, 19_000_000) + b"2025-01-02,A,1\n"


@case("prices.csv", "the limit is 100,000 such rows")
def broken_rows(size):
    return HEADER + times(b"1,2\n", size // 10)


@case("prices.csv", "30,000 securities on 30,000 days")
def one_day_for_each_security(size):
    return diagonal(30_000)


@case("prices.zip", "The limit is 50,000,000 cells")
def one_long_and_one_broad_file(size):
    count = min(size // 1_200, 30_000)
    return zipped({"prices-a.csv": diagonal(count, same_day=True), "prices-b.csv": diagonal(count, same_id=True)})


@case("prices.parquet", "200 times its own size")
def repeated_text(size):
    return parquet(priced(repeated("x" * 100_000, 100_000)), store_schema=False)


@case("prices.parquet", "200 times its own size")
def repeated_category(size):
    return parquet(priced(repeated("x" * 100_000, 100_000)))


@case("prices.parquet", "a cell has more than 131,072 characters")
def repeated_huge_text(size):
    return parquet(priced(repeated("x" * 5_000_000, 60_000)), store_schema=False)


@case("prices.parquet", "200 times its own size")
def repeated_prefix(size):
    ids = pa.chunked_array([pa.array(["x" * 100_000] * 100)] * 20)
    return parquet(priced(ids), use_dictionary=False, column_encoding={"security_id": "DELTA_BYTE_ARRAY"})


@case("prices.parquet", "more than 20,000,000 rows")
def many_rows(size):
    return parquet({"close": pa.nulls(30_000_000)})


@case("prices.parquet", "The limit is 16,000,000 cells")
def many_empty_cells(size):
    return parquet({name: pa.nulls(5_000_000) for name in ("date", "security_id", "close", "volume")})


@case("prices.parquet", "holds lists or records")
def nested_lists(size):
    return parquet({"close": pa.ListArray.from_arrays([0, size // 10], pa.nulls(size // 10))})


@case("prices.parquet", "its metadata has")
def parquet_metadata(size):
    return parquet(pa.table(priced(["A"])).replace_schema_metadata({"note": "x" * 17_000_000}))


@case("options.yaml", "its aliases expand")
def yaml_aliases(size):
    return ("a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 20}]\n" for n in range(15))).encode()


@case("options.yaml", "nested more than 20 deep")
def yaml_depth(size):
    return b"[" * 500_000


@case("options.yaml", "nested more than 20 deep")
def yaml_depth_by_aliases(size):
    return ("a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(1_500))).encode()


def write(folder, title, size):
    name, _, make = CASES[title]
    (folder / title).mkdir()
    (folder / title / name).write_bytes(make(size))
    return folder / title


def main(folders):
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    from methodologies import DataError, Market

    for folder in map(Path, folders):
        try:
            outcome = Market.from_folder(folder).prices.shape
        except DataError as error:
            outcome = str(error)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(json.dumps({"case": folder.name, "outcome": outcome, "seconds": time.process_time(), "peak": peak}))


if __name__ == "__main__":
    main(sys.argv[1:])
