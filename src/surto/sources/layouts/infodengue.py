"""InfoDengue's weekly table of dengue, chikungunya or Zika in one municipality."""

import numpy as np

from surto.arrays import Days
from surto.config.data import Reading
from surto.sources.layout import Layout, Rows
from surto.sources.layouts.own import places_of
from surto.sources.numbers import parse_numbers
from surto.sources.table import Table

SUNDAY_TO_SATURDAY = np.timedelta64(6, "D")


def _read(table: Table, dates: Days, reading: Reading) -> Rows:
    values = {
        "cases": parse_numbers(table, "casos", reading, whole=True),
        "deaths": np.full(len(table), np.nan),
        "population": parse_numbers(table, "pop", reading, whole=True),
    }
    places = places_of(table, reading, "municipionome", None, "municipiogeocodigo")
    return Rows(*places, dates + SUNDAY_TO_SATURDAY, values, daily=frozenset({"cases"}))


CASE_LAYOUT = Layout(
    "infodengue",
    date_columns=("datainise",),
    needs=(["casos"],),
    uses=("pop", "municipionome", "municipiogeocodigo"),
    read=_read,
)
