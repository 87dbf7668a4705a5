"""Joining the rows read from a file's members into one Dataset."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from surto.arrays import Floats
from surto.sources.dataset import PLACE_COLUMNS, Dataset
from surto.sources.layout import Rows
from surto.sources.place import Place


def assemble(parts: Sequence[Rows], value: str, layout: str) -> Dataset:
    """Rows with no place or no `value` are left out; repeated dates stay, in the file's order."""
    ids, places = _identify([place for part in parts for place in part.places if place])
    order = sorted(places)
    position = {place_id: index for index, place_id in enumerate(order)}
    codes = np.concatenate(
        [
            np.array([position[ids[p]] if p else -1 for p in part.places], np.int32)[
                part.place_of_row
            ]
            for part in parts
        ]
    )
    dates = np.concatenate([part.dates for part in parts])
    kept = np.flatnonzero((codes >= 0) & ~np.isnan(_column(parts, value)))
    days = dates[kept].astype(np.int64)
    kept = kept[np.argsort((codes[kept].astype(np.int64) << 20) + days, kind="stable")]
    codes, dates = codes[kept], dates[kept]

    rows = pd.DataFrame(
        {
            "place": pd.Categorical.from_codes(codes, pd.Index(order)).remove_unused_categories(),
            "date": dates.astype("datetime64[s]"),
        }
    )
    population = np.full(len(order), np.nan)
    for name in parts[0].values:
        values = _column(parts, name)[kept]
        if name == "population":
            known = values > 0
            population[codes[known]] = values[known]  # the latest figure wins
        else:
            rows[name] = _totals(rows, values) if name in parts[0].daily else values
    catalogue = pd.DataFrame(
        [
            _describe(place_id, places[place_id], population[position[place_id]])
            for place_id in rows["place"].cat.categories
        ],
        columns=PLACE_COLUMNS,
    )
    remarks = sorted({remark for part in parts for remark in part.remarks})
    return Dataset(rows, catalogue, layout, remarks)


def _column(parts: Sequence[Rows], name: str) -> Floats:
    return np.concatenate([part.values[name] for part in parts])


def _describe(place_id: str, place: Place, population: float) -> tuple[object, ...]:
    return place_id, place.label, place.name, place.kind, place.state, place.code, population


def _identify(seen: list[Place]) -> tuple[dict[Place, str], dict[str, Place]]:
    """An id for each place. One code is one place, under the last name it was given."""
    by_code: dict[str, Place] = {}
    for place in seen:
        if place.code and (place.name != place.code or place.code not in by_code):
            by_code[place.code] = place
    claims = Counter(place.id for place in by_code.values())
    ids, places = {}, {}
    for place in sorted(dict.fromkeys(seen), key=lambda place: bool(place.code)):
        named = by_code.get(place.code, place)
        shared = named.code and claims[named.id] > 1
        ids[place] = f"{named.id}-{named.code}" if shared else named.id
        places[ids[place]] = named
    return ids, places


def _totals(rows: pd.DataFrame, daily: Floats) -> Floats:
    """Running totals. A date given twice counts once, as last given, and keeps both versions."""
    key = rows.groupby(["place", "date"], observed=True).ngroup().to_numpy()
    is_last = np.diff(key, append=-1) != 0
    counted = pd.Series(np.where(is_last, np.nan_to_num(daily), 0))
    before = counted.groupby(rows["place"], observed=True).cumsum() - counted
    return np.asarray(before + daily, np.float64)
