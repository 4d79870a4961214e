"""Tables in Parquet files."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from fleetready._errors import InputError
from fleetready._files import limits
from fleetready._files.grid import Grid
from fleetready._files.messages import quoted


def read_parquet(path: Path, content: bytes) -> Grid:
    try:
        table = _load(path, content)
        columns = [_as_text(column) for column in table.columns]
        header = [name.strip() for name in table.column_names]
        header, columns = _with_range_index(table, header, columns)
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: the Parquet file is damaged ({quoted(error)}).") from None
    filled = np.zeros(len(table), dtype=bool)
    for column in columns:
        filled |= pc.not_equal(column, "").to_numpy()
    if not filled.any():
        raise InputError(f"{path}: has a header but no rows.")
    if not filled.all():
        columns = [column.filter(filled) for column in columns]
    return Grid(header, columns, np.flatnonzero(filled) + 1)


def _load(path: Path, content: bytes) -> pa.Table:
    """Check the declared sizes, then measure repeated text before it is spelled out."""
    file = pq.ParquetFile(pa.BufferReader(content))
    metadata = file.metadata
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    limits.check_table_size(path, sum(group.num_rows for group in groups), metadata.num_columns)
    size = sum(group.total_byte_size for group in groups)
    limits.check_limit(path, size, limits.TABLE_BYTES, "bytes unpacked")
    for field in file.schema_arrow:
        if pa.types.is_nested(field.type) or pa.types.is_fixed_size_binary(field.type):
            raise InputError(
                f"{path}: column {quoted(field.name)} holds {quoted(field.type)}, "
                "not numbers or text. Save the table without it."
            )
    file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=file.schema_arrow.names)
    table = file.read(use_threads=False)
    table.validate(full=True)
    size = sum(_spelled_size(chunk) for column in table.columns for chunk in column.chunks)
    limits.check_limit(path, size, limits.TABLE_BYTES, "bytes unpacked")
    return table


def _spelled_size(chunk: pa.Array) -> int:
    if not pa.types.is_dictionary(chunk.type):
        return 0
    lengths = pc.binary_length(chunk.dictionary)
    return pc.sum(lengths.take(chunk.indices)).as_py() or 0


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Arrow writes the shortest text that reads back as the same number."""
    return pc.utf8_trim_whitespace(column.cast(pa.string()).fill_null(""))


def _with_range_index(
    table: pa.Table, header: list[str], columns: list[pa.ChunkedArray]
) -> tuple[list[str], list[pa.ChunkedArray]]:
    """pandas keeps a named index of evenly spaced ids in the metadata, not as a column."""
    for index in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, dict) and index["name"] and index["name"] not in header:
            ids = range(index["start"], index["stop"], index["step"])
            if len(ids) == len(table):
                return [str(index["name"]), *header], [_as_text(pa.chunked_array([ids])), *columns]
    return header, columns
