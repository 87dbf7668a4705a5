"""Many possible futures of a place. Every scenario meets the same ones, so they compare in pairs.

In each array, row 0 is the central future, in which nothing drifts.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from surto.arrays import Floats
from surto.config.policy import Projection, Scenario
from surto.config.schema import PlaceConfig
from surto.inference.drift import Drift
from surto.inference.fatality import fatality_ratio
from surto.inference.outset import Outset
from surto.models import lockdown
from surto.notes import Note
from surto.policy.scenarios import Schedule, schedule

BOUNDS = (0.025, 0.975)
CASELOAD = [lockdown.E, lockdown.IA, lockdown.IS]


@dataclass(frozen=True)
class Ensemble:
    series: pd.DataFrame  # the reported days
    outset: Outset
    projection: Projection
    death_lag_days: int
    states: Floats  # [draw, compartment]
    multiples: Floats  # of transmission, [draw, day], through the follow-up
    fatality: Floats  # [draw]
    notes: list[Note] = field(default_factory=list)

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.date_range(self.outset.last_day, periods=self.projection.days + 1)[1:]

    def schedule(self, scenario: Scenario) -> Schedule:
        return schedule(self.outset, scenario, self.projection)

    def lockdown_days(self, scenario: Scenario) -> int:
        return int((self.schedule(scenario).isolation > self.outset.isolation).sum())

    def new_cases(self, scenario: Scenario) -> Floats:
        exposure = self.schedule(scenario).exposure * self.multiples[:, : self.projection.days]
        diagnosed = [
            lockdown.simulate(state, own)[:, lockdown.D]
            for state, own in zip(self.states, np.ascontiguousarray(exposure), strict=True)
        ]
        return np.diff(diagnosed) * self.outset.pool

    def with_past(self, new_cases: Floats, days: int) -> Floats:
        """The same, after the last `days` reported days."""
        return np.hstack([np.tile(_still_ill(self.series, days), (len(new_cases), 1)), new_cases])

    def new_deaths(self, new_cases: Floats) -> Floats:
        lagged = self.with_past(new_cases, self.death_lag_days)[:, : new_cases.shape[1]]
        return self.fatality[:, None] * lagged

    def followed_up(self) -> "Ensemble":
        """The same futures, run on past the horizon."""
        days = self.multiples.shape[1]
        return replace(self, projection=self.projection.model_copy(update={"days": days}))


def one_future(
    series: pd.DataFrame, outset: Outset, projection: Projection, fatality: float, lag_days: int
) -> Ensemble:
    """The central future alone."""
    states, multiples = np.array([outset.state]), np.ones((1, projection.days))
    return Ensemble(series, outset, projection, lag_days, states, multiples, np.array([fatality]))


def draw_ensemble(
    series: pd.DataFrame, outset: Outset, drift: Drift, settings: PlaceConfig
) -> Ensemble:
    doubt, projection = settings.uncertainty, settings.projection
    if doubt.drift is not None:
        drift = replace(drift, transmission=doubt.drift)
    # A stream each, so that changing one setting leaves the other draws as they were.
    for_paths, for_caseload, for_fatality = np.random.default_rng(doubt.seed).spawn(3)
    days = projection.days + projection.follow_up_days
    multiples = np.vstack([np.ones(days), drift.paths(for_paths, doubt.draws, days)])
    caseload = np.append(1, for_caseload.lognormal(0, drift.caseload, doubt.draws))
    states = np.tile(outset.state, (doubt.draws + 1, 1))
    added = states[:, CASELOAD] * (caseload[:, None] - 1)
    room = states[:, lockdown.S] / 2 / np.maximum(added.sum(axis=1), 1e-12)
    added *= np.minimum(room, 1)[:, None]
    states[:, CASELOAD] += added
    states[:, lockdown.S] -= added.sum(axis=1)
    ratio, notes = fatality_ratio(series, settings.fatality)
    deaths_seen = series["new_deaths"].tail(settings.fatality.window_days).sum()
    sampling = 0 if settings.fatality.ratio is not None else (deaths_seen + 10) ** -0.5
    spread = for_fatality.lognormal(0, np.hypot(doubt.fatality, sampling), doubt.draws)
    fatality = np.minimum(ratio * np.append(1, spread), 1)
    lag = settings.fatality.lag_days
    return Ensemble(series, outset, projection, lag, states, multiples, fatality, notes)


def bounds(name: str, draws: Floats) -> dict[str, Floats]:
    """The 95% interval of the rows after the central one, as `name_low` and `name_high`."""
    low, high = np.quantile(draws[1:], BOUNDS, axis=0)
    return {f"{name}_low": low, f"{name}_high": high}


def _still_ill(series: pd.DataFrame, days: int) -> Floats:
    """The last days' cases, whose deaths are yet to come, without their weekday swings."""
    daily = pd.Series(np.concatenate([np.zeros(days), series["new_cases"]]))
    even = daily.rolling(7, min_periods=1).mean().tail(days).to_numpy()
    return np.asarray(even * daily.tail(days).sum() / (even.sum() or 1))
