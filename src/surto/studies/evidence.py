"""The real data that the studies draw on."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from surto.series.clean import clean_series
from surto.series.profile import early_ids
from surto.sources.dataset import Dataset


@dataclass(frozen=True)
class Evidence:
    cases: Dataset
    early: Dataset

    def series(self, place: str, since: date, as_of: date) -> pd.DataFrame | None:
        """The place's series as it stood on `as_of`, if it is real and covers the period."""
        rows = self.cases.rows_of(place)
        if self.cases.simulated or self.cases.layout == "infodengue" or rows.empty:
            return None
        if rows["date"].min().date() > since or rows["date"].max().date() < as_of:
            return None
        return clean_series(
            rows, as_of, self.early.rows_of(early_ids(self.cases, self.early)[place])
        )

    def population(self, place: str) -> float | None:
        known = self.cases.places.set_index("place")["population"].dropna()
        return float(known[place]) if place in known else None
