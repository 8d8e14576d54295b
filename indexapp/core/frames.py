"""Tables that are stored whole, as Parquet in a bytea column."""

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq


def pack(frame: pd.DataFrame) -> bytes:
    """The index is not kept. Nor is pandas' own metadata, so that later versions of it read the same."""
    return pack_arrow(pa.Table.from_pandas(frame, preserve_index=False))


def pack_arrow(table: pa.Table) -> bytes:
    out = pa.BufferOutputStream()
    pq.write_table(table.replace_schema_metadata(), out, compression="zstd", write_statistics=False)
    return bytes(out.getvalue())


def unpack_arrow(content: bytes | memoryview, columns: list[str] | None = None) -> pa.Table:
    return pq.ParquetFile(pa.BufferReader(content)).read(columns, use_threads=False)


def unpack(content: bytes | memoryview, columns: list[str] | None = None) -> pd.DataFrame:
    frame: pd.DataFrame = unpack_arrow(content, columns).to_pandas(use_threads=False)
    return frame
