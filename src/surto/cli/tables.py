"""The commands that read one file and print a table."""

import sys
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from surto.errors import SurtoError

if TYPE_CHECKING:
    import pandas as pd

    from surto.sources.dataset import Dataset

DateOrder = StrEnum("DateOrder", {"day": "day-first", "month": "month-first", "year": "year-first"})
Counts = StrEnum("Counts", ["cumulative", "daily"])
Decimal = StrEnum("Decimal", ["point", "comma"])
Holds = StrEnum("Holds", ["cases", "isolation", "vaccinated"])
Model = StrEnum("Model", ["ensemble", "pooled", "mdsir", "damped", "lagged_cases"])

READING = "If the file leaves it open"
File = Annotated[Path, Argument(help="A publisher's file or your own table, packed or not.")]
Order = Annotated[DateOrder | None, Option(help="How to read 03/04/2021.", rich_help_panel=READING)]
Sums = Annotated[
    Counts | None, Option(help="What a plain 'cases' column holds.", rich_help_panel=READING)
]
Mark = Annotated[Decimal | None, Option(help="The decimal mark.", rich_help_panel=READING)]
Encoding = Annotated[str | None, Option(help="Such as cp1252.", rich_help_panel=READING)]
Place = Annotated[
    str | None, Option(help="The place, if the table names none.", rich_help_panel=READING)
]
Nowcast = Annotated[
    bool,
    Option(
        "--nowcast/--notified",
        help="InfoDengue's estimated cases, or those notified.",
        rich_help_panel=READING,
    ),
]
AsOf = Annotated[datetime | None, Option(formats=["%Y-%m-%d"], help="Ignore later days.")]
DiseaseName = Annotated[str | None, Option(help="covid-19, dengue, chikungunya or zika.")]


def read(
    file: File,
    clean: Annotated[bool, Option("--clean", help="Repair the counts, and add flags.")] = False,
    kind: Annotated[Holds | None, Option(help="What to read. By default, what it has.")] = None,
    date_order: Order = None,
    counts: Sums = None,
    decimal: Mark = None,
    encoding: Encoding = None,
    place: Place = None,
    nowcast: Nowcast = False,
) -> None:
    """Print a file as CSV: place,date,cases,deaths,population, with cumulative counts."""
    dataset = _load(file, kind, date_order, counts, decimal, encoding, place, nowcast)
    table = dataset.rows
    if "cases" in table:
        from surto.series.tidy import tidy_table

        table = tidy_table(dataset, clean)
    elif clean:
        raise SurtoError(f"{file}: --clean is for cases, and this file was not read as cases")
    _print(table)


def rt(
    file: File,
    latest: Annotated[bool, Option("--latest", help="A row a place, with its trend.")] = False,
    as_of: AsOf = None,
    disease: DiseaseName = None,
    generation_days: Annotated[float | None, Option(help="From one infection to the next.")] = None,
    generation_sd_days: Annotated[float | None, Option(help="Its standard deviation.")] = None,
    date_order: Order = None,
    counts: Sums = None,
    decimal: Mark = None,
    encoding: Encoding = None,
    place: Place = None,
    nowcast: Nowcast = True,
) -> None:
    """Print R(t) as CSV: place,date,r_eff,r_eff_low,r_eff_high, with a 95% interval."""
    from surto.config.load import validated
    from surto.series.disease import disease_title, timing
    from surto.wholesale import rt_table

    generation = {"generation_days": generation_days, "generation_sd_days": generation_sd_days}
    config = validated({"disease": {"name": disease}, "rt": generation})
    dataset = _load(file, "cases", date_order, counts, decimal, encoding, place, nowcast)
    dataset = dataset.until(as_of)
    table = rt_table(dataset, config.disease, config.rt, latest)
    assumed = timing(config.disease, config.rt, dataset.layout)
    _remark(
        f"assuming {disease_title(config.disease, dataset.layout)} (--disease), with a generation "
        f"interval of {assumed.generation_days:g} days (standard deviation "
        f"{assumed.generation_sd_days:g}). Dates are of report; the infections came about "
        f"{assumed.delay_days} days before."
    )
    _name_missing(dataset, table["place"], "too few cases or days for R(t)")
    _print(table.round(dict.fromkeys(table.select_dtypes("float"), 4)))


def forecast(
    file: File,
    model: Annotated[Model, Option(help="The ensemble, or one member.")] = Model["ensemble"],
    as_of: AsOf = None,
    disease: DiseaseName = None,
    date_order: Order = None,
    counts: Sums = None,
    decimal: Mark = None,
    encoding: Encoding = None,
    place: Place = None,
    nowcast: Nowcast = True,
) -> None:
    """Print forecasts of weekly cases and deaths, 1 to 4 weeks ahead, as hubverse CSV."""
    from surto.config.load import validated
    from surto.wholesale import forecast_of, silent_places

    config = validated({"disease": {"name": disease}, "forecast": {"model": str(model)}})
    dataset = _load(file, "cases", date_order, counts, decimal, encoding, place, nowcast)
    dataset = dataset.until(as_of)
    table = forecast_of(dataset, config.disease, config.forecast.model)
    _name_missing(dataset, table["location"], "no complete week to forecast from")
    _name(
        "nothing reported for two weeks, so the forecast is of that silence", silent_places(dataset)
    )
    _print(table)


def _load(file: Path, kind: str | None, *answers: object) -> "Dataset":
    """`answers` are the reading options, in the order of `Reading`'s fields."""
    from surto.config.data import Reading
    from surto.sources.read import read_any

    reading = Reading.model_validate(dict(zip(Reading.model_fields, answers, strict=True)))
    dataset = read_any(file, kind, reading)
    for remark in dataset.remarks:
        _remark(f"{file}: {remark}")
    return dataset


def _name_missing(dataset: "Dataset", answered: "pd.Series[str]", reason: str) -> None:
    _name(reason, sorted(set(dataset.places["place"]) - set(answered.unique())))


def _name(reason: str, places: list[str]) -> None:
    if places:
        others = f" and {len(places) - 5} more" if len(places) > 5 else ""
        _remark(f"{reason}: {', '.join(places[:5])}{others}")


def _remark(text: str) -> None:
    print(f"surto: {text}", file=sys.stderr)


def _print(table: "pd.DataFrame") -> None:
    from surto.tables import to_csv

    sys.stdout.buffer.write(to_csv(table).encode())
    sys.stdout.flush()
