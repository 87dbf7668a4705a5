"""Our World in Data's national vaccination table."""

from surto.arrays import Days
from surto.config.data import Reading
from surto.names import squash
from surto.sources.layout import Layout, Rows
from surto.sources.numbers import parse_people
from surto.sources.place import BRAZIL
from surto.sources.table import Table


def _read(table: Table, dates: Days, reading: Reading) -> Rows:
    return Rows(
        *table.combine(
            ["location"], lambda name: BRAZIL if squash(name) in ("brazil", "brasil") else None
        ),
        dates,
        {"vaccinated": parse_people(table, "peoplefullyvaccinated", reading)},
    )


VACCINATION_LAYOUT = Layout(
    "owid",
    date_columns=("date",),
    needs=(["location"], ["peoplefullyvaccinated"], ["totalvaccinations"]),
    uses=(),
    read=_read,
)
