"""Tables of numbers in CSV, TSV or whitespace-separated text."""

import re
from collections import Counter

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._readers.cells import counts_up, is_missing, is_number, is_value, parse_number
from stabreg._readers.columns import chosen_columns
from stabreg._readers.dialect import find_decimal, find_delimiter, split
from stabreg._readers.request import Content, Request

# A spreadsheet's #N/A or #DIV/0! is no comment.
_COMMENT = re.compile(r'\s*"?(#(?!N/A|[A-Z/0]+[!?])|%|//|!|```)')
_TRAILING_COMMENT = re.compile(r"\s+[#%!] .*")
_INDEX_NAMES = ("", "Unnamed: 0", "index")
# Cells looked at to settle the decimal mark and the width.
_SAMPLE_CELLS = 20_000

Line = tuple[int, str]


def read_table(request: Request, text: list[str], decimal_elsewhere: str | None) -> Content:
    lines, comments = _content_lines(request, text)
    delimiter = find_delimiter(request, [line for _, line in lines], decimal_elsewhere)
    return _Table(request, lines, comments, delimiter).content()


def _content_lines(request: Request, text: list[str]) -> tuple[list[Line], list[Line]]:
    lines, comments = [], []
    for number, line in enumerate(text[request.skip :], 1 + (request.skip or 0)):
        if _COMMENT.match(line):
            comments.append((number, line.lstrip(" \t#%/!")))
        elif line.strip(" \t,;|\xa0\f") and not re.fullmatch(r'"?sep=."?', line.strip()):
            has_comment = "#" in line or "%" in line or "!" in line
            lines.append((number, _TRAILING_COMMENT.sub("", line) if has_comment else line))
    kinds = [line.removeprefix("type: ") for _, line in comments if line.startswith("type: ")]
    if any(line.startswith("name: ") for _, line in comments) and kinds not in ([], ["matrix"]):
        raise request.error("is in Octave's own text format; save it with save -v7 instead")
    if not lines:
        raise request.error("holds no numbers")
    return lines, comments


class _Table:
    def __init__(
        self, request: Request, lines: list[Line], comments: list[Line], delimiter: str
    ) -> None:
        self.request, self.delimiter, self.notes = request, delimiter, list[str]()
        step = max(1, len(lines) * len(self._cells(lines[-1])) // _SAMPLE_CELLS)
        sample = [(line[0], self._cells(line)) for line in lines[::-step]][::-1]
        widths = Counter(len(cells) for _, cells in sample if any(map(is_value, cells[-3:])))
        if not widths:
            raise request.error(f"holds no numbers; line {lines[-1][0]} is {lines[-1][1][:40]!r}")
        self.width = max(widths, key=lambda width: (widths[width], width))
        request.check_size((len(lines) - 1, self.width - 1))
        start = self._first_data_line(lines)
        self.lines = lines[start:]
        if start and delimiter != " ":  # A named column with no values is no trailing separator.
            named = len(self._cells(lines[start - 1]))
            self.width = max(self.width, min(named, len(split(lines[-1][1], delimiter))))
        self.names = self._names(lines[:start], comments)
        if start:
            self.notes.append(f"took the text above line {self.lines[0][0]} for titles or a header")
        self.decimal = find_decimal(
            request, [x for x in sample if x[0] >= self.lines[0][0]], delimiter
        )

    def content(self) -> Content:
        request = self.request
        if request.columns:
            columns = chosen_columns(request, self.width, self.names)
        else:
            columns = self._columns_of_data()
        values = np.array([self._row(line, columns) for line in self.lines])
        first = self._cells(self.lines[0])
        may_have_header = (
            request.skip is None
            and not self.names
            and len(self.lines) > 1
            and first == [str(k) for k in range(self.width)]
        )
        return Content(values, self.notes, may_have_header, self.decimal)

    def _cells(self, line: Line) -> list[str]:
        """Without the empty cells that trailing separators leave."""
        cells = split(line[1], self.delimiter)
        while len(cells) > 1 and not cells[-1]:
            cells.pop()
        return cells

    def _column(self, index: int, lines: list[Line]) -> list[str]:
        return [[*split(line, self.delimiter), *[""] * (index + 1)][index] for _, line in lines]

    def _first_data_line(self, lines: list[Line]) -> int:
        for start, line in enumerate(lines):
            cells = self._cells(line)
            if (
                len(cells) == self.width > 1
                and not cells[0]
                and self._labels_rows(lines[start + 1 :])
            ):
                continue  # pandas leaves the corner above its index empty.
            filled = [cell for cell in cells if cell]
            if not "".join(filled).strip("-"):
                continue  # A rule, or a row of units that has none.
            values = sum(map(is_value, filled))
            # A first row with a slip in it is still data, and must be reported rather than skipped.
            is_mostly_values = len(cells) == self.width and 2 * values >= len(filled)
            if values == len(filled) or is_mostly_values:
                return start
            if values and [*map(is_value, cells)] == [*map(is_value, self._cells(lines[-1]))]:
                return start
        raise self.request.error("has no row of numbers")

    def _labels_rows(self, lines: list[Line]) -> bool:
        first = self._column(0, lines[:1000])
        return bool(first) and all(first) and (counts_up(first) or not any(map(is_value, first)))

    def _names(self, titles: list[Line], comments: list[Line]) -> list[str]:
        # The upper of two header rows has the names; the lower has units.
        for line in titles:
            if len(cells := self._cells(line)) == self.width > 1:
                return cells
        if titles:
            cells = self._cells(titles[-1])
            if len(cells) == self.width - 1 and self._labels_rows(self.lines) and self.width > 2:
                return ["", *cells]  # R writes no cell above its row names.
            return cells if len(cells) == self.width else []
        above = [self._cells(line) for line in comments if line[0] < self.lines[0][0]][-1:]
        is_header = above and len(above[0]) == self.width and not any(map(is_number, above[0]))
        return above[0] if is_header else []

    def _columns_of_data(self) -> list[int]:
        request, columns = self.request, list(range(self.width))
        while len(columns) > 1 and not any(self._column(columns[0], self.lines)):
            columns.pop(0)
        if len(columns) > 1 and self._is_index(columns):
            self.notes.append(f"took column {columns.pop(0) + 1} for row labels")
        if request.is_vector and len(columns) > 1 and len(self.lines) > 1:
            listed = f" ({', '.join(self.names[:20])})" if self.names else ""
            raise request.error(
                f"has {self.width} columns{listed}; pick one by name or number, as in "
                f"{request.option('columns', str(self.width))}"
                + ("" if request.key else f", or use each with {request.option('columns', 'all')}")
            )
        return columns

    def _is_index(self, columns: list[int]) -> bool:
        request, first = self.request, self._column(columns[0], self.lines)
        if self.names and self.names[columns[0]] in _INDEX_NAMES:
            return True
        if len(first) > 1 and all(first) and not any(map(is_value, first)):
            return not re.search(r"\d[.,]\d", first[0])  # Numbers with units are no labels.
        if len(first) < 3 or not counts_up(first):
            return False
        if request.is_vector:
            return True
        if all(
            re.fullmatch(r"[+-]?\d+", x) for line in self.lines[:100] for x in self._cells(line)
        ):
            return False
        ways = (request.option("columns", chosen) for chosen in (f"{columns[0] + 2}-", "all"))
        raise request.error(
            f"column {columns[0] + 1} counts the rows, so it may be an index or data; "
            f"say which with {' or '.join(ways)}"
        )

    def _row(self, line: Line, columns: list[int]) -> Array:
        number, cells = line[0], split(line[1], self.delimiter)
        if len(cells) < self.width or any(cells[self.width :]):
            is_first = line is self.lines[0]
            hint = f"; if it is a title, use {self.request.option('skip', str(number))}"
            raise self.request.error(
                f"has {len(self._cells(line))} cells where other rows have {self.width}"
                + (hint if is_first else ""),
                f"line {number}",
            )
        picked = [cells[index] for index in columns]
        if self.decimal == "." and "_" not in line[1]:
            try:
                if np.isfinite(row := np.array(picked, dtype=float)).all():
                    return row
            except ValueError:
                pass
        return np.array([self._value(x, number, k) for x, k in zip(picked, columns, strict=True)])

    def _value(self, cell: str, line: int, column: int) -> float | complex:
        value = parse_number(cell, self.decimal)
        if value is not None and np.isfinite(value):
            return value
        if not cell:
            cause = "the cell is empty"
        elif value is not None or is_missing(cell):
            cause = f"{cell!r} is not a finite number"
        elif is_number(cell):
            cause = f"{cell!r} does not use the file's decimal mark {self.decimal!r}"
        else:
            cause = f"{cell[:40]!r} is not a number"
            if self.width > 1 and not any(map(is_value, self._column(column, self.lines[:100]))):
                cause += f"; pick the columns of data with {self.request.option('columns', 'LIST')}"
            elif line == self.lines[0][0]:
                cause += f"; if this is a header, use {self.request.option('skip', str(line))}"
        raise self.request.error(cause, f"line {line}, column {column + 1}")
