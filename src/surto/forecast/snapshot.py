"""Many places as they stood on one Saturday."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from surto.arrays import Floats, Ints
from surto.config.fitting import Disease
from surto.forecast.history import SEEN_WEEKS, History
from surto.forecast.projection import project_weeks
from surto.forecast.weeks import CASES, HORIZONS, TARGETS
from surto.series.disease import infectious_days, is_covid


@dataclass(frozen=True)
class Pace:
    """What MdSIR must know of the disease."""

    infectious_days: float
    covid: bool

    @classmethod
    def of(cls, disease: Disease, layout: str) -> "Pace":
        return cls(infectious_days(disease, layout), is_covid(disease, layout))


@dataclass(frozen=True)
class Snapshot:
    week: int
    rows: Ints  # which of the histories these places are
    states: list[str]
    population: Floats
    seen: Floats  # [place, target, weeks ago]
    reported: Floats  # [place, target]: this week's published count
    usual_cases: Floats  # the mean of all weeks so far
    projected: Floats  # [place, this week and each horizon]: MdSIR's cases, or NaN


def snapshots(
    histories: Sequence[History],
    wanted: Sequence[range],
    pace: Pace,
    projected_places: Collection[str],
) -> Iterator[Snapshot]:
    """In order, each week that is `wanted` of some place. MdSIR is run only where asked."""
    weeks = np.concatenate([np.array(span, np.int64) for span in wanted] or [np.zeros(0, int)])
    rows = np.repeat(np.arange(len(histories)), [len(span) for span in wanted])
    seen = np.empty((len(weeks), len(TARGETS), SEEN_WEEKS), np.float32)
    reported, usual = np.empty((len(weeks), len(TARGETS))), np.empty(len(weeks))
    done = 0
    for history, span in zip(histories, wanted, strict=True):
        if len(span):
            counts, into = history.reported(), slice(done, done + len(span))
            own = np.array(span) - history.weeks.start
            seen[into], reported[into] = history.seen(span), counts[own]
            usual[into] = np.nancumsum(counts[:, CASES])[own] / (own + 1)
            done += len(span)
    population = np.array([history.population for history in histories])
    order = np.argsort(weeks, kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(weeks[order])) + 1) if done else []:
        week, places = int(weeks[group[0]]), [histories[row] for row in rows[group]]
        projected = np.full((len(group), len(HORIZONS) + 1), np.nan)
        for row, place in enumerate(places):
            if place.place in projected_places:
                projected[row] = project_weeks(
                    place.cleaned_cases(week), place.population, pace.infectious_days, pace.covid
                )
        yield Snapshot(
            week,
            rows[group],
            [place.state for place in places],
            population[rows[group]],
            seen[group].astype(np.float64),
            reported[group],
            usual[group],
            projected,
        )
