"""A table that has been read, and its columns as text, ids, numbers or flags."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fleetready._errors import InputError
from fleetready._files import numerals
from fleetready._files.decoding import composed, is_garbled, report_legacy_text
from fleetready._files.grid import Grid
from fleetready._files.messages import listed, quoted
from fleetready._files.writing import FORMULA

T = TypeVar("T")

_YES = "working work works ok okay up yes y true t good running operational operating serviceable \
functioning functional healthy available on inservice"
_NO = "failed fail fails failure down no n false f bad broken faulty fault defective dead \
unserviceable inoperative unavailable off notworking notok nok ko outofservice"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_WHOLE = re.compile(r"(0|-?[1-9][0-9]*)[.,]0+")
_SCIENTIFIC = re.compile(r"[0-9]\.[0-9]{6,}e\+0[0-9]")  # As numpy.savetxt writes whole numbers.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # How exports stop Excel from reading 007 as 7.
_EMPTY = "is empty. Fill it in."
_SAMPLE_ROWS = 1000


class _CellError(Exception):
    """What is wrong with a cell. The table adds where it is."""


class Table:
    """Cells stay text until a caller asks for a type, so an id is never read as a number."""

    def __init__(self, path: Path, columns: Sequence[str], grid: Grid) -> None:
        self.path = path
        self.columns = list(columns)
        self.has_header = grid.header is not None
        self._grid = grid
        self._warned = False

    def __len__(self) -> int:
        return len(self._grid.lines)

    def __contains__(self, column: object) -> bool:
        return column in self.columns

    def renamed(self, mapping: Mapping[str, str]) -> "Table":
        """Return the table with new names, given by old name."""
        columns = [mapping.get(column, column) for column in self.columns]
        if twice := [name for name in mapping.values() if columns.count(name) > 1]:
            raise InputError(f"{self.path}: two columns would be named {quoted(twice[0])}.")
        return Table(self.path, columns, self._grid)

    def error(self, row: int, column: str, message: str) -> InputError:
        """Return an error that names the file, line and column. Rows count from 0."""
        return InputError(f"{self._place(row, column)}: {message}")

    def text(self, column: str, *, blank: bool = False) -> list[str]:
        """Return the cells as typed, trimmed. An empty one is an error unless `blank`."""
        return self._labels(column, _as_text, blank)

    def ids(self, column: str, *, blank: bool = False) -> list[str]:
        """Return the cells as text, but with `1.0` as `1`."""
        distinct = pc.unique(self._cells(column)).to_pylist()
        # Among 1.1 and 1.2, the id 1.0 is a name and not a whole number.
        if any(re.fullmatch(r"[0-9]+\.[0-9]*[1-9][0-9]*", cell) for cell in distinct):
            return self.text(column, blank=blank)
        return self._labels(column, _as_id, blank)

    def flags(self, column: str) -> NDArray[np.bool_]:
        """Return True for working, ok, yes or 1, and False for failed, down, no or 0."""
        values, codes = self._convert(column, _as_flag)
        return np.array(values, dtype=bool)[codes]

    def numbers(self, column: str, *, blank: bool = False) -> NDArray[np.float64]:
        """Return finite numbers. A missing one is NaN if `blank`, else an error."""
        numbers = self._plain_numbers(column)
        if numbers is None:
            mark = self._decimal_mark(column)
            values, codes = self._convert(column, lambda cell: _as_number(cell, mark))
            numbers = np.array(values, dtype=float)[codes]
        if not blank and np.isnan(numbers).any():
            raise self.error(int(np.isnan(numbers).argmax()), column, "a number is missing.")
        return numbers

    def is_numeric(self, column: str) -> bool:
        """Tell whether most values are numbers, so that a typo cannot hide a whole column."""
        cells = self._cells(column)
        absent = pc.is_in(pc.utf8_lower(cells), pa.array(sorted(numerals.MISSING)))
        sample = _spread(cells.filter(pc.invert(absent)))
        return bool(sample) and 2 * sum(map(numerals.is_number, sample)) >= len(sample)

    def _place(self, row: int, column: str) -> str:
        header = self._grid.header
        typed = header[self.columns.index(column)] if header and column in self else ""
        line = f"{self._grid.line_word} {self._grid.lines[row]}"
        return f"{self.path}, {line}, column {quoted(typed or column)}"

    def _cells(self, column: str) -> pa.ChunkedArray:
        if column not in self:
            raise InputError(
                f"{self.path}: has no column {quoted(column)}. "
                f"Its columns are {listed(self.columns)}."
            )
        return self._grid.columns[self.columns.index(column)]

    def _convert(self, column: str, read: Callable[[str], T]) -> tuple[list[T], NDArray[np.int32]]:
        """Read each distinct cell once. Return the results, and which of them each row has."""
        encoded = self._cells(column).combine_chunks().dictionary_encode()
        codes = encoded.indices.to_numpy()
        values: list[T] = []
        for cell in encoded.dictionary.to_pylist():
            try:
                values.append(read(cell))
            except _CellError as problem:
                row = int((codes == len(values)).argmax())
                raise self.error(row, column, str(problem)) from None
        return values, codes

    def _labels(self, column: str, read: Callable[[str], str], blank: bool) -> list[str]:
        values, codes = self._convert(column, read)
        labels: list[str] = np.array(values, dtype=object)[codes].tolist()
        if not blank and "" in values:
            raise self.error(labels.index(""), column, _EMPTY)
        if self._grid.legacy and (accented := [v for v in values if not v.isascii()]):
            worst = max(accented, key=is_garbled)
            if is_garbled(worst) or not self._warned:
                report_legacy_text(self._place(labels.index(worst), column), worst)
                self._warned = True
        return labels

    def _plain_numbers(self, column: str) -> NDArray[np.float64] | None:
        """Convert a whole column at once, if each cell is a number with only one reading."""
        cells = self._cells(column)
        if _any_match(cells, numerals.TWO_WAYS) and not (mark := self._decimal_mark(column)) == ".":
            if mark is None or pc.any(pc.match_substring(cells, ".")).as_py():
                return None
        absent = pc.equal(cells, "")
        plain = pc.if_else(absent, "nan", cells)
        if pc.any(pc.match_substring(cells, ",")).as_py():
            if self._decimal_mark(column) != ",":
                return None
            plain = pc.replace_substring(plain, ",", ".")
        with suppress(pa.ArrowInvalid):
            numbers = np.array(plain.cast(pa.float64()).to_numpy())
            if not np.isinf(numbers).any():
                return numbers
        return None

    def _decimal_mark(self, column: str) -> str | None:
        """Decide how to read 1.234 and 1,234: by the column, else the table, else the format."""
        cells = self._cells(column)
        marks = _proven_marks(cells) or self._table_marks
        if self._grid.delimiter is None and marks == {","}:
            return None if _any_match(cells, r"\.") else ","  # A typed number has a point.
        if len(marks) == 1:
            return next(iter(marks))
        has_commas = pc.any(pc.match_substring(cells, ",")).as_py()
        doubtful = self._grid.delimiter == ";" or (marks and self._grid.delimiter is not None)
        return None if has_commas or doubtful else "."

    @cached_property
    def _table_marks(self) -> set[str]:
        return set().union(*map(_proven_marks, self._grid.columns))


def _any_match(cells: pa.ChunkedArray, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())


def _spread(cells: pa.ChunkedArray) -> list[str]:
    """Return a sample of cells from top to bottom."""
    return cells.take(np.arange(0, len(cells), 1 + len(cells) // _SAMPLE_ROWS)).to_pylist()


def _proven_marks(cells: pa.ChunkedArray) -> set[str]:
    telling = cells.filter(pc.invert(pc.match_substring_regex(cells, numerals.TWO_WAYS)))
    samples = (_spread(telling.filter(pc.match_substring(telling, mark))) for mark in ".,")
    return numerals.decimal_marks({cell for sample in samples for cell in sample})


def _as_text(cell: str) -> str:
    if cell.startswith("'") and FORMULA.match(cell):
        cell = cell[1:].strip()
    elif kept := _KEPT_AS_TEXT.fullmatch(cell):
        cell = kept[1]
    return composed(cell)


def _as_id(cell: str) -> str:
    if whole := _WHOLE.fullmatch(cell):
        return whole[1]
    if _SCIENTIFIC.fullmatch(cell) and float(cell).is_integer():
        return str(int(float(cell)))
    return _as_text(cell)


def _as_flag(cell: str) -> bool:
    if set(numerals.readings(cell).values()) in ({0}, {1}):
        return 1 in numerals.readings(cell).values()
    if not cell:
        raise _CellError(_EMPTY)
    word = re.sub(r"[\s_.-]", "", cell.casefold())
    if word not in _FLAGS:
        raise _CellError(
            f"{quoted(cell)} is not known. Write working or failed, yes or no, 1 or 0."
        )
    return _FLAGS[word]


def _as_number(cell: str, mark: str | None) -> float:
    if numerals.is_missing(cell):
        return math.nan
    readings = numerals.readings(cell)
    values = {readings[mark]} if mark in readings else set(readings.values())
    if len(values) > 1:
        low, high = sorted(values, key=abs)
        raise _CellError(
            f"{quoted(cell)} could be {low:g} or {high:g}. Write {high:g} with no thousands mark, "
            f"or {cell}0 for the decimal."
        )
    if not values or math.isinf(min(values)):
        raise _CellError(f"{quoted(cell)} is not a number.")
    return values.pop()
