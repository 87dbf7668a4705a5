"""A published figure, ours, and a verdict computed from the two."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

COLUMNS = [
    *("paper", "figure", "published", "obtained", "tolerance", "verdict", "note"),
    *("comparison", "anchored"),
]
NO_DATA = "Needs real data that the configured sources do not have."


@dataclass(frozen=True)
class Claim:
    figure: str
    published: float
    obtained: float  # NaN without the data
    tolerance: float
    if_differs: str = ""
    note: str = ""
    comparison: Literal["within", "at most", "at least"] = "within"
    anchored: bool = False  # we solved for it or fitted to it, so agreement proves nothing

    @property
    def verdict(self) -> str:
        if np.isnan(self.published) or np.isnan(self.obtained):
            return "no data"
        gap = self.obtained - self.published
        excess = {"within": abs(gap), "at most": gap, "at least": -gap}[self.comparison]
        return "match" if excess <= self.tolerance else "differs"

    @property
    def remarks(self) -> str:
        parts = [
            "Anchored: not counted as a match." if self.anchored else "",
            self.note,
            self.if_differs if self.verdict == "differs" else "",
            NO_DATA if np.isnan(self.obtained) else "",
        ]
        return " ".join(filter(None, parts))


def claims_table(paper: str, claims: Iterable[Claim]) -> pd.DataFrame:
    rows = [
        (
            paper,
            c.figure,
            c.published,
            c.obtained,
            c.tolerance,
            c.verdict,
            c.remarks,
            c.comparison,
            c.anchored,
        )
        for c in claims
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def tally(table: pd.DataFrame) -> pd.DataFrame:
    """For each paper, how many rows match, differ, lack data or are anchored."""
    kind = table["verdict"].mask(table["anchored"] & (table["verdict"] == "match"), "anchored")
    counts = pd.crosstab(table["paper"], kind)
    columns = ["match", "differs", "no data", "anchored"]
    return counts.reindex(index=table["paper"].unique(), columns=columns, fill_value=0)
