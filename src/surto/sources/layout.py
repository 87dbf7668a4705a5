"""What a publisher's layout declares, and what its reader gives back."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from surto.arrays import Days, Floats, Ints
from surto.config.data import Reading
from surto.sources.dates import parse_dates
from surto.sources.place import Place
from surto.sources.table import Table


@dataclass(frozen=True)
class Rows:
    """Parallel arrays, a row each. A place of None marks rows that belong to no place."""

    places: list[Place | None]
    place_of_row: Ints
    dates: Days
    values: dict[str, Floats]
    daily: frozenset[str] = frozenset()  # the values that are not yet running totals
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    name: str
    date_columns: tuple[str, ...]
    needs: tuple[Collection[str], ...]  # one column of each group
    uses: Collection[str]
    read: Callable[[Table, Days, Reading], Rows]
    unless: Collection[str] = ()  # columns that show the table to be someone else's
    read_dates: Callable[[Table, str, Reading], Days] = parse_dates

    def date_column(self, header: Collection[str]) -> str | None:
        """The date column, if the header is in this layout."""
        if any(name in header for name in self.unless):
            return None
        if all(any(name in header for name in group) for group in self.needs):
            return next((name for name in self.date_columns if name in header), None)
        return None

    def wants(self, name: str) -> bool:
        return any(name in group for group in (self.date_columns, self.uses, *self.needs))


def one_place(place: Place | None, table: Table) -> tuple[list[Place | None], Ints]:
    return [place], np.zeros(len(table), np.int64)
