"""A table of text cells that remembers the line each row came from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from surto.arrays import Bools, Ints
from surto.errors import SurtoError

Value = TypeVar("Value")
MISSING = frozenset({"", "na", "n/a", "#n/a", "#n/d", "nan", "null", "none", "nd", "n/d", "-", "–"})


def tidy_cell(cell: str) -> str:
    """A cell without padding or a spreadsheet's text guard; '' if it says 'no value'."""
    cell = cell.replace("\u200b", "").replace("\ufeff", "").strip()
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return "" if cell.lower() in MISSING else cell.removeprefix("'")


@dataclass(frozen=True)
class Table:
    where: str
    columns: dict[str, pa.Array]  # by squashed header
    lines: Ints
    titles: dict[str, str] = field(default_factory=dict)  # each header as it was typed

    def __len__(self) -> int:
        return len(self.lines)

    def first_of(self, names: Iterable[str]) -> str | None:
        return next((name for name in names if name in self.columns), None)

    def title(self, name: str | None) -> str:
        return self.titles.get(name or "", name or "")

    def rows(self, keep: Bools) -> "Table":
        if keep.all():
            return self
        mask = pa.array(keep)
        columns = {name: cells.filter(mask) for name, cells in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[keep])

    def distinct(self, name: str | None) -> tuple[list[str], Ints]:
        """A column's distinct cells, and which one each row has. A missing column is blank.

        Parsing each distinct cell once is what keeps millions of rows quick.
        """
        if name not in self.columns:
            return [""], np.zeros(len(self), np.int64)
        encoded = pc.dictionary_encode(self.columns[name])
        cells = [tidy_cell(cell) for cell in encoded.dictionary.to_pylist()]
        return cells, encoded.indices.to_numpy().astype(np.int64)

    def combine(
        self, names: Iterable[str | None], build: Callable[..., Value]
    ) -> tuple[list[Value], Ints]:
        """`build` applied once to each distinct combination of cells, and each row's result.

        A ValueError from `build` becomes an error that names the line.
        """
        parts = [self.distinct(name) for name in names]
        combination = np.zeros(len(self), np.int64)
        for cells, which in parts:
            encoded = pc.dictionary_encode(pa.array(combination * len(cells) + which))
            combination = encoded.indices.to_numpy().astype(np.int64)
        # Dictionary encoding numbers values in order of first appearance.
        first_rows = np.flatnonzero(np.diff(np.maximum.accumulate(combination), prepend=-1))
        values = []
        for row in first_rows:
            try:
                values.append(build(*(cells[which[row]] for cells, which in parts)))
            except ValueError as error:
                raise self.error(int(row), str(error)) from error
        return values, combination

    def error(self, row: int, cause: str) -> SurtoError:
        return SurtoError(f"{self.where}, line {self.lines[row]}: {cause}")
