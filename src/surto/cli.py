"""The `surto` command. Imports wait until they are needed, so that `--help` is instant."""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from surto.errors import SurtoError

app = typer.Typer(
    help="Epidemic trends, scenarios and costs for any place in Brazil.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
DateOrder = StrEnum("DateOrder", {"day": "day-first", "month": "month-first"})
Counts = StrEnum("Counts", ["cumulative", "daily"])
Decimal = StrEnum("Decimal", ["point", "comma"])
Holds = StrEnum("Holds", ["cases", "isolation", "vaccinated"])


@app.command()
def read(
    file: Annotated[Path, Argument(help="A publisher's file or your own table, packed or not.")],
    clean: Annotated[bool, Option("--clean", help="Repair the counts, and add flags.")] = False,
    kind: Annotated[Holds | None, Option(help="What to read. By default, what it has.")] = None,
    date_order: Annotated[DateOrder | None, Option(help="How to read 03/04/2021.")] = None,
    counts: Annotated[Counts | None, Option(help="What a plain 'cases' column holds.")] = None,
    decimal: Annotated[Decimal | None, Option(help="The decimal mark.")] = None,
    encoding: Annotated[str | None, Option(help="Such as cp1252.")] = None,
    place: Annotated[str | None, Option(help="The place, if the table names none.")] = None,
    nowcast: Annotated[bool, Option("--nowcast", help="InfoDengue's estimated cases.")] = False,
) -> None:
    """Print a file as CSV: place,date,cases,deaths,population, with cumulative counts."""
    from surto.config.data import Reading
    from surto.sources.read import read_any
    from surto.tables import to_csv

    given = {"date_order": date_order, "counts": counts, "decimal": decimal, "encoding": encoding}
    stated = {key: str(value) for key, value in given.items() if value}
    reading = Reading.model_validate(stated | {"place": place, "nowcast": nowcast})
    dataset = read_any(file, kind, reading)
    for remark in dataset.remarks:
        print(f"surto: {file}: {remark}", file=sys.stderr)
    table = dataset.rows
    if "cases" in table:
        from surto.series.tidy import tidy_table

        table = tidy_table(dataset, clean)
    elif clean:
        raise SurtoError(f"{file}: --clean is for cases, and this file was not read as cases")
    sys.stdout.buffer.write(to_csv(table).encode())
    sys.stdout.flush()


@app.command()
def refresh(
    configfile: Annotated[list[Path] | None, Option(help="Overrides config/config.yaml.")] = None,
    directory: Annotated[Path, Option(help="Where data/ and results/ are.")] = Path(),
    cores: Annotated[int, Option(min=1, help="Jobs at once.")] = os.cpu_count() or 1,
) -> None:
    """The nightly job: download what is new, rebuild what it changes, and say what changed.

    Exits with 0 if updated or unchanged, 1 if failed, 3 if only an optional source failed, and
    75 if another run is at work.
    """
    from surto.locks import Busy
    from surto.nightly.refresh import Outcome, refresh

    configfiles = [file.resolve() for file in configfile or []]
    directory.mkdir(parents=True, exist_ok=True)
    os.chdir(directory)
    try:
        raise typer.Exit(refresh(configfiles, cores))
    except Busy as error:
        print(f"surto: {error}", file=sys.stderr)
        raise typer.Exit(Outcome.BUSY) from None


def main() -> None:
    try:
        app()
    except (SurtoError, OSError) as error:
        sys.exit(f"surto: {error}")
