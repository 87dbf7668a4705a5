"""The tidy tables that every reader gives, and their form on disk."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from surto.arrays import Bools, Days, Floats
from surto.files import replacing
from surto.sources.states import BY_UF

PLACE_COLUMNS = ["place", "label", "name", "kind", "state", "code", "population"]
ROWS_PER_GROUP = 50_000  # small enough that one place is read without the rest


class Published(NamedTuple):
    """Rows of running totals, as bare arrays."""

    days: Days
    cases: Floats
    deaths: Floats

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Published":
        days = rows["date"].to_numpy().astype("datetime64[D]")
        return cls(days, rows["cases"].to_numpy(np.float64), rows["deaths"].to_numpy(np.float64))

    def only(self, rows: Bools | slice) -> "Published":
        return Published(self.days[rows], self.cases[rows], self.deaths[rows])

    def until(self, last_day: date | None) -> "Published":
        return self if last_day is None else self.only(self.days <= np.datetime64(last_day))


@dataclass(frozen=True)
class Dataset:
    rows: pd.DataFrame  # place, date and the values as published, sorted by place and date
    places: pd.DataFrame  # PLACE_COLUMNS, sorted by place
    layout: str
    remarks: list[str] = field(default_factory=list)

    @property
    def simulated(self) -> bool:
        return any(BY_UF[uf].fictional for uf in set(self.places["state"]) if uf)

    def spans(self) -> Iterator[tuple[str, slice]]:
        """Each place's id and the positions of its rows."""
        codes = self.rows["place"].cat.codes.to_numpy()
        edges = np.searchsorted(codes, np.arange(len(self.places) + 1)).tolist()
        for place, start, stop in zip(
            self.places["place"].tolist(), edges, edges[1:], strict=False
        ):
            yield place, slice(start, stop)

    def published(self) -> dict[str, Published]:
        """The counts of each place that has rows."""
        if self.rows.empty:
            return {}
        every = Published.of(self.rows)
        return {place: every.only(span) for place, span in self.spans() if span.stop > span.start}

    def rows_of(self, place: str) -> pd.DataFrame:
        return self.rows[self.rows["place"] == place]

    def until(self, last_day: date | None) -> "Dataset":
        """Without the rows after this day. A place may be left with none."""
        if last_day is None:
            return self
        return replace(self, rows=self.rows[self.rows["date"] <= pd.Timestamp(last_day)])


def absent_dataset() -> Dataset:
    """Stands for a source that is null or could not be downloaded."""
    rows = pd.DataFrame({"place": pd.Categorical([]), "date": np.array([], "datetime64[s]")})
    return Dataset(rows, pd.DataFrame(columns=PLACE_COLUMNS), "absent")


def save_dataset(dataset: Dataset, path: str | Path) -> None:
    table = pa.Table.from_pandas(dataset.rows, preserve_index=False)
    table = table.set_column(0, "place", table["place"].cast(pa.string()))
    about = {
        "places": dataset.places.to_dict("list"),
        "layout": dataset.layout,
        "remarks": dataset.remarks,
    }
    with replacing(path) as scratch:
        table = table.replace_schema_metadata({"surto": json.dumps(about)})
        pq.write_table(table, scratch, row_group_size=ROWS_PER_GROUP)


def load_dataset(path: str | Path | None, only: list[str] | None = None) -> Dataset:
    """A saved dataset, with the rows of `only` these places if given. No path, no rows."""
    if path is None:
        return absent_dataset()
    file = pq.ParquetFile(path, read_dictionary=["place"])
    about = json.loads(file.schema_arrow.metadata[b"surto"])
    places = pd.DataFrame(about["places"])
    parts = [file.schema_arrow.empty_table()]
    for group in range(file.num_row_groups if file.metadata.num_rows else 0):
        names = file.metadata.row_group(group).column(0).statistics
        if only is None or any(names.min <= place <= names.max for place in only):
            parts.append(_rows_of(file.read_row_group(group, use_threads=False), only))
    rows = pa.concat_tables(parts).to_pandas(use_threads=False)
    rows["place"] = rows["place"].cat.set_categories(places["place"])
    return Dataset(rows, places, about["layout"], about["remarks"])


def _rows_of(table: pa.Table, places: list[str] | None) -> pa.Table:
    if places is None:
        return table
    column = table["place"].combine_chunks()
    wanted = np.isin(column.dictionary.to_pylist(), places)
    return table.filter(wanted[column.indices.to_numpy()])
