"""Reading a file of cases, isolation or vaccination, recognised by its content."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from surto.config.data import Limits, Reading
from surto.errors import SurtoError
from surto.names import squash
from surto.sources import checks
from surto.sources.assemble import assemble
from surto.sources.containers import Member, Unpacker
from surto.sources.dataset import Dataset
from surto.sources.encoding import to_utf8
from surto.sources.grid import candidate_headers, read_table
from surto.sources.layout import Layout, Rows
from surto.sources.layouts import brasilio, google, infodengue, inloco, ministry, owid, own, wcota
from surto.sources.states import BY_UF
from surto.sources.unrecognised import why_unrecognised

Kind = Literal["cases", "isolation", "vaccinated"]
LAYOUTS: dict[Kind, Sequence[Layout]] = {
    "cases": [
        *(module.CASE_LAYOUT for module in (ministry, brasilio, wcota, infodengue, own)),
        own.WEEKLY_LAYOUT,
    ],
    "isolation": [module.ISOLATION_LAYOUT for module in (google, own, inloco)],
    "vaccinated": [module.VACCINATION_LAYOUT for module in (wcota, owid, own)],
}
KIND_OF_SOURCE: dict[str, Kind] = {
    "cases": "cases",
    "early_cases": "cases",
    "mobility": "isolation",
    "isolation": "isolation",
    "vaccination": "vaccinated",
}
FILE_NAME_FILLER = {"dados", "data", "casos", "cases", "covid", "covid19", "dengue", "de"}


class Unrecognised(SurtoError):
    """A member in none of the layouts."""


def read_any(path: Path, kind: str | None, reading: Reading) -> Dataset:
    """Read a file as `kind`, or else as the first kind that its header fits."""
    refusals = []
    for candidate in LAYOUTS:
        if kind in (None, candidate):
            try:
                return read_dataset(path, candidate, reading)
            except Unrecognised as error:
                refusals.append(error)
    raise refusals[0]


def read_source(
    source: str, path: str | Path, reading: Reading, limits: Limits, where: str | None = None
) -> Dataset:
    return read_dataset(path, KIND_OF_SOURCE[source], reading, limits, where)


def read_dataset(
    path: str | Path,
    kind: Kind = "cases",
    reading: Reading | None = None,
    limits: Limits | None = None,
    where: str | None = None,
) -> Dataset:
    """The file's values as published, with counts cumulative. `where` names it in errors."""
    path, limits, reading = Path(path), limits or Limits(), reading or Reading()
    where = where or str(path)
    if reading.place is None:
        reading = reading.model_copy(update={"place": _place_in_file_name(path)})
    found: list[tuple[str, Rows]] = []
    refusal = None
    for member in Unpacker(limits).members(path, where):
        try:
            found.append(_read_member(member, LAYOUTS[kind], kind, reading, limits))
        except Unrecognised as error:
            if not member.optional:
                raise
            refusal = refusal or error
    if not found:
        raise refusal or SurtoError(f"{where}: the archive holds no table for Brazil")
    parts = [rows for _, rows in found if len(rows.dates)]
    if len({(rows.daily, tuple(rows.values)) for rows in parts}) > 1:
        raise SurtoError(f"{where}: its tables mix daily and cumulative counts; give only one")
    dataset = assemble(parts, kind, found[0][0]) if parts else None
    if dataset is None or dataset.rows.empty:
        raise SurtoError(f"{where}: no row below the header has a place, a date and a value")
    if len(parts) > 1 and dataset.layout == "own":
        checks.check_tables_apart(dataset, kind, kind in parts[0].daily, where)
    checks.check_whole_span(dataset, limits, where)
    return dataset


def _read_member(
    member: Member, layouts: Sequence[Layout], kind: Kind, reading: Reading, limits: Limits
) -> tuple[str, Rows]:
    content = member.content
    if isinstance(content, bytes):
        try:
            content = to_utf8(content, member.where, reading.encoding)
        except SurtoError as error:
            raise (Unrecognised if member.optional else SurtoError)(str(error)) from error
    for header in candidate_headers(content):
        for layout in layouts:
            if date_column := layout.date_column(header.names):
                table = read_table(content, member.where, header, layout.wants, date_column)
                dates = layout.read_dates(table, date_column, reading)
                checks.check_span(table, dates.astype(np.int64), limits)
                rows = layout.read(table, dates, reading)
                checks.check_totals(table, rows)
                if layout.name == "own":
                    checks.check_repeats(table, rows, kind)
                return layout.name, rows
    raise Unrecognised(f"{member.where}, {why_unrecognised(content, kind)}")


def _place_in_file_name(path: Path) -> str:
    """'dados_Salvador_BA.xlsx' gives 'Salvador/BA'."""
    words = re.split(r"[\s_-]+", path.name.split(".")[0])
    while len(words) > 1 and squash(words[0]) in FILE_NAME_FILLER:
        words.pop(0)
    if len(words) > 1 and words[-1].upper() in BY_UF:
        return f"{' '.join(words[:-1])}/{words[-1].upper()}"
    return " ".join(words)
