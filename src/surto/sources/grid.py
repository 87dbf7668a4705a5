"""Finding the header in a member, and splitting what follows it into a Table."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from surto.errors import SurtoError
from surto.names import squash
from surto.sources.encoding import count_lines
from surto.sources.table import Table, tidy_cell

SEPARATORS = ";,\t|"
HEADER_SEARCH_LINES = 100
HEADER_SEARCH_BYTES = 1 << 17
TOTALS = ("total", "totais", "total geral", "soma")
FAST_PATH_BYTES = 1 << 17
SPREADSHEET_ERROR = re.compile(r"#[A-ZÚ/0]+[!?]|#N/[AD]|#{3,}")  # the last: too narrow a column
DATE_SHAPE = re.compile(r"\d{1,4}\W+(de )?\w+\W+(de )?\d{1,4}\b|\d{5,8}\b|\w{3,9}\.? \d\d?,? \d{4}")

Content = bytes | list[list[Any]]


@dataclass(frozen=True)
class Header:
    line: int
    titles: list[str]
    separator: str = ""

    @cached_property
    def names(self) -> list[str]:
        return [squash(title) for title in self.titles]


def candidate_headers(content: Content) -> Iterator[Header]:
    """Every way to read each of the first lines as a header; a title may come first."""
    if not isinstance(content, bytes):
        for number, row in enumerate(content[:HEADER_SEARCH_LINES], 1):
            yield Header(number, [str(cell) for cell in row])
        return
    start = content[:HEADER_SEARCH_BYTES].decode(errors="replace").replace("\0", "")
    for number, line in enumerate(start.split("\n")[:HEADER_SEARCH_LINES], 1):
        for separator in sorted(SEPARATORS, key=line.count, reverse=True):
            if separator in line:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
                yield Header(number, cells, separator)


def read_table(
    content: Content,
    where: str,
    header: Header,
    wanted: Callable[[str], bool],
    date_column: str | None,
) -> Table:
    """The wanted columns below the header, without blank rows, repeated headers or notes."""
    positions = {name: header.names.index(name) for name in header.names if wanted(name)}
    table = None
    if isinstance(content, bytes) and len(content) > FAST_PATH_BYTES:
        table = _split_with_arrow(content, where, header, positions)
    if table is None:
        table = _split_by_row(_rows(content, where, header), where, header, positions)
    for name in positions:
        if header.names.count(name) > 1:
            raise SurtoError(f"{where}, line {header.line}: two columns are named '{name}'")
    titles = {name: " ".join(header.titles[at].split()) for name, at in positions.items()}
    table = replace(table, titles=titles)
    return _without_notes(table, date_column) if date_column else table


def _split_with_arrow(
    content: bytes, where: str, header: Header, positions: dict[str, int]
) -> Table | None:
    """The quick way, for a regular file. None if any row is irregular."""
    columns = [str(position) for position in positions.values()]
    try:
        parsed = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(
                skip_rows=header.line,
                column_names=[str(position) for position in range(len(header.names))],
                use_threads=False,
            ),
            pyarrow.csv.ParseOptions(
                delimiter=header.separator, ignore_empty_lines=False, newlines_in_values=True
            ),
            pyarrow.csv.ConvertOptions(
                include_columns=columns,
                column_types=dict.fromkeys(columns, pa.string()),
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if parsed.num_rows + header.line != count_lines(content) + (not content.endswith(b"\n")):
        return None  # a quoted cell spans lines
    cells = {name: parsed[str(position)].combine_chunks() for name, position in positions.items()}
    return Table(where, cells, np.arange(parsed.num_rows) + header.line + 1)


def _rows(content: Content, where: str, header: Header) -> Iterator[tuple[int, Sequence[str]]]:
    if not isinstance(content, bytes):
        for number, row in enumerate(content[header.line :], header.line + 1):
            yield number, [_cell_text(cell) for cell in row]
        return
    text = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="\n")
    reader = csv.reader(
        islice(text, header.line, None), delimiter=header.separator, skipinitialspace=True
    )
    number = header.line + 1
    try:
        for cells in reader:
            if reader.line_num + header.line > number and _swallowed_rows(cells, header):
                raise csv.Error("a quotation mark is never closed")
            yield number, cells
            number = header.line + reader.line_num + 1
    except csv.Error as error:
        raise SurtoError(f"{where}, line {number}: {error}") from error


def _swallowed_rows(cells: Sequence[str], header: Header) -> bool:
    """Whether a cell that spans lines holds whole rows of the table."""
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(
        line.count(header.separator) >= len(header.names) - 1 and DATE_SHAPE.search(line)
        for line in later_lines
    )


def _cell_text(cell: Any) -> str:
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}"
    if isinstance(cell, float):
        # Six decimals cannot be taken for a group of thousands.
        return str(int(cell)) if cell.is_integer() else f"{cell:.6f}"
    return str(cell)


def _split_by_row(
    rows: Iterable[tuple[int, Sequence[str]]], where: str, header: Header, positions: dict[str, int]
) -> Table:
    width = len(header.names)
    columns: dict[str, list[str]] = {name: [] for name in positions}
    lines: list[int] = []
    shift = None
    for number, cells in rows:
        if not any(cells) or _is_comment(cells[0]):
            continue
        if cells[0].strip().lower() in TOTALS and not any(map(DATE_SHAPE.fullmatch, cells)):
            continue
        if shift is None:
            # R writes row numbers with no header above them.
            shift = int(len(cells) == width + 1 and cells[0] in ("0", "1") and bool(cells[-1]))
        if shift:
            cells = cells[1:]
        if any(cell.strip() for cell in cells[width:]):
            if not any(DATE_SHAPE.fullmatch(cell.strip()) for cell in cells):
                continue  # a sentence with commas in it
            raise SurtoError(
                f"{where}, line {number}: {len(cells)} cells under {width} headers; put quotes "
                f"around a value that holds '{header.separator}'"
            )
        lines.append(number)
        for name, position in positions.items():
            columns[name].append(cells[position] if position < len(cells) else "")
    arrays = {name: pa.array(cells, pa.string()) for name, cells in columns.items()}
    return Table(where, arrays, np.array(lines, np.int64))


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith("#") and not SPREADSHEET_ERROR.fullmatch(first_cell.strip())


def _without_notes(table: Table, date_column: str) -> Table:
    """Drop rows that have no date and are not data. The date parser refuses any other."""
    cells, which = table.distinct(date_column)
    dated = np.array([bool(DATE_SHAPE.search(cell)) for cell in cells], bool)[which]
    is_sentence = np.array([len(cell.split()) > 1 for cell in cells], bool)[which]
    last_data_row = np.flatnonzero(dated & ~is_sentence)[-1:].sum()
    keep = dated.copy()
    for row in np.flatnonzero(~dated | is_sentence):
        texts = [tidy_cell(column[row].as_py()) for column in table.columns.values()]
        filled = [text for text in texts if text]
        has_number = any(re.fullmatch(r"[-+\d.,\s]+", text) for text in filled)
        is_total = any(text.lower() in TOTALS for text in filled)
        # Weeks' numbers look like no date, so the last row of data is then unknown.
        is_after = row > last_data_row if dated.any() else not re.search(r"\d", cells[which[row]])
        is_footer = is_after and is_total and not dated[row]
        keep[row] = has_number and not is_footer
    return table.rows(keep)
