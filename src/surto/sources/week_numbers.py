"""Epidemiological weeks, as tables number them. Each is dated on its Saturday."""

import re
from datetime import date, timedelta

import numpy as np

from surto.arrays import Days
from surto.config.data import Reading
from surto.sources.dates import YEARS, parse_dates
from surto.sources.layouts import headers
from surto.sources.table import Table

SPELLINGS = (
    r"(?P<year>\d{4})[-/ _]*(se)? ?(?P<week>\d\d?)",
    r"(se|sem\.?|semana|week)? ?(?P<week>\d\d?)[ªºa]?((/|-| de )(?P<year>\d{4}))?",
)
NO_FRACTION = r"[.,]00?$"  # a column of numbers may be saved as 27.0
SATURDAY = 5


def parse_weeks(table: Table, column: str, reading: Reading) -> Days:
    """From 202627, 27/2026, 27 beside a year, or any day of the week."""
    if not any(map(_numbered, table.distinct(column)[0])):
        return np.busday_offset(parse_dates(table, column, reading), 0, "forward", weekmask="Sat")
    saturdays, which = table.combine((column, table.first_of(headers.YEAR)), _saturday)
    return np.array(saturdays, "datetime64[D]")[which]


def _numbered(cell: str) -> re.Match[str] | None:
    cell = re.sub(NO_FRACTION, "", cell)
    found = (re.fullmatch(spelling, cell.lower()) for spelling in SPELLINGS)
    # A spreadsheet's serial date has five digits, and would pass for a year and a week.
    return None if re.fullmatch(r"\d{5}", cell) else next(filter(None, found), None)


def _saturday(cell: str, year_cell: str) -> date:
    if not (found := _numbered(cell)):
        raise ValueError(f"'{cell}' is not an epidemiological week, such as 27 or 202627")
    year = found["year"] or re.sub(NO_FRACTION + r"|[.,\s]", "", year_cell)
    week = int(found["week"])
    if not (year.isdecimal() and int(year) in YEARS):
        raise ValueError(f"week '{cell}' needs a year of four digits, in a column 'ano' or 'year'")
    day = _first_saturday(int(year)) + timedelta(weeks=week - 1)
    if week < 1 or day >= _first_saturday(int(year) + 1):
        raise ValueError(f"{year} has no epidemiological week {week}")
    return day


def _first_saturday(year: int) -> date:
    """Week 1 is the first with at least four days in the year."""
    fourth = date(year, 1, 4)
    return fourth + timedelta((SATURDAY - fourth.weekday()) % 7)
