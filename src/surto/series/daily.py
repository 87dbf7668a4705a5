"""A cleaned series as bare arrays, which is what makes thousands of places quick."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from surto.arrays import Bools, Days, Floats, Ints
from surto.series.flags import CARRIED_FORWARD, Flag, to_bits, to_text

WEEK = 7
DAY = np.timedelta64(1, "D")  # NumPy is dropping the sum of a date and a bare number
COLUMNS = ["date", "cases", "deaths", "new_cases", "new_deaths", "flag"]


@dataclass(frozen=True)
class Daily:
    dates: Days
    cases: Floats
    deaths: Floats
    new_cases: Floats
    new_deaths: Floats
    flags: Ints

    @classmethod
    def of(cls, series: "pd.DataFrame | Daily") -> "Daily":
        if isinstance(series, Daily):
            return series
        cases, deaths, new_cases, new_deaths = (
            series[name].to_numpy(np.float64, copy=True) for name in COLUMNS[1:-1]
        )
        flags = np.array([to_bits(text) for text in series["flag"].tolist()], np.int64)
        dates = series["date"].to_numpy().astype("datetime64[s]")
        return cls(dates, cases, deaths, new_cases, new_deaths, flags)

    @classmethod
    def joined(cls, parts: Iterable["Daily"]) -> "Daily":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def table(self) -> pd.DataFrame:
        which, kinds = pd.factorize(self.flags)
        texts = pd.array([to_text(bits) for bits in kinds.tolist()], "str").take(which)
        columns = vars(self) | {"flags": texts}
        return pd.DataFrame(dict(zip(COLUMNS, columns.values(), strict=True)), copy=False)

    def __len__(self) -> int:
        return len(self.dates)

    def __getitem__(self, days: Bools) -> "Daily":
        return Daily(*(column[days] for column in vars(self).values()))

    def has(self, flags: Flag) -> Bools:
        return np.asarray(self.flags & int(flags) != 0)

    def reported(self) -> "Daily":
        """Without the last days, if they only carry the total forward."""
        return self[~self.has(CARRIED_FORWARD)]
