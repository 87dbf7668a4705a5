"""Every model, from every past Saturday, on groups of places."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from surto.config.forecast import MODELS, Group
from surto.errors import SurtoError
from surto.forecast.history import History, histories
from surto.forecast.outlook import tally
from surto.forecast.scoring import score_forecasts
from surto.forecast.signals import LEAST_WEEKS
from surto.forecast.snapshot import Pace
from surto.forecast.training import fit_pool
from surto.forecast.weeks import HORIZONS, last_complete_week
from surto.series.daily import DAY, WEEK
from surto.sources.dataset import Dataset

EVERY_PLACE = Group(name="all_places")
CELL = ["model", "target", "horizon"]


@dataclass(frozen=True)
class Backtest:
    scores: pd.DataFrame  # of the first group
    groups: pd.DataFrame  # each group, whole and by half; horizon 'all' sums the four
    origins: pd.DataFrame  # each group, by origin


def backtest(dataset: Dataset, groups: Sequence[Group], pace: Pace) -> Backtest:
    """Groups that the data cannot fill are left out. With none left, every place is scored."""
    known = histories(dataset)
    kinds = dict(zip(dataset.places["place"], dataset.places["kind"], strict=True))
    filled = {group: members for group in groups if (members := _members(group, known, kinds))}
    filled = filled or {EVERY_PLACE: _members(EVERY_PLACE, known, kinds)}
    if not all(filled.values()):
        raise SurtoError(f"a backtest needs a place with {LEAST_WEEKS + 4} complete weeks or more")
    pool = fit_pool(known, MODELS, pace)
    scores, by_half, by_origin = [], [], []
    for group, members in filled.items():
        scored = score_forecasts(pool, members, [_origins(group, place) for place in members])
        scores.append(tally(scored, CELL))
        by_origin.append(tally(scored, [*CELL[:2], "reference_date"]).assign(group=group.name))
        tuning = scored["location"].isin([m.place for m in members if is_tuning_place(m.place)])
        halves = {"both": scored, "tuning": scored[tuning], "held_out": scored[~tuning]}
        for half, rows in halves.items():
            table = pd.concat([tally(rows, CELL), tally(rows.assign(horizon="all"), CELL)])
            by_half.append(
                table.assign(group=group.name, half=half, places=rows["location"].nunique())
            )
    return Backtest(
        scores[0],
        _leading(pd.concat(by_half), ["group", "half", "places"]),
        _leading(pd.concat(by_origin), ["group"]),
    )


def is_tuning_place(place: str) -> bool:
    """The forecaster's constants were chosen on scores from this half of the places alone."""
    return zlib.crc32(place.encode()) % 2 == 0


def _origins(group: Group, history: History) -> range:
    """Only those whose four weeks ahead are all in the data, unless the group says otherwise."""
    first, stop = history.weeks.start + LEAST_WEEKS - 1, history.weeks.stop - HORIZONS[-1]
    if group.start:
        opening = last_complete_week(np.datetime64(group.start) + (WEEK - 1) * DAY)
        first = max(opening, history.weeks.start)
    return range(first, last_complete_week(group.end) + 1 if group.end else stop)


def _members(group: Group, known: Sequence[History], kinds: dict[str, str]) -> list[History]:
    members = [
        history
        for history in known
        if group.kind in (None, kinds[history.place])
        and np.nan_to_num(history.population) >= group.least_population
        and (group.most_population is None or history.population <= group.most_population)
        and len(origins := _origins(group, history))
        and origins[-1] + HORIZONS[-1] in history.weeks
    ]
    chosen = np.linspace(0, len(members) - 1, min(len(members), group.most_places))
    return [members[index] for index in chosen.round().astype(int)]


def _leading(table: pd.DataFrame, first: list[str]) -> pd.DataFrame:
    return table[first + [name for name in table.columns if name not in first]]
