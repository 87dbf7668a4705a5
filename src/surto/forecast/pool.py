"""All that a forecast borrows from other places, as it stood in each week."""

from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from surto.arrays import Floats, Ints
from surto.files import replacing
from surto.forecast.members import medians, pooled_terms
from surto.forecast.signals import Signals
from surto.forecast.snapshot import Pace, Snapshot

NOISE_FLOOR = 0.3


@dataclass(frozen=True)
class Pool:
    weeks: Ints
    regions: list[str]
    models: list[str]
    pace: Pace
    growth: Floats  # [week, region, target, span]
    coefficients: Floats  # [week, ensemble or pooled, target, horizon, term]
    spread: Floats  # [week, model, target, horizon, term]
    errors: Floats  # [week, model, target, horizon, level]

    def save(self, path: str | Path) -> None:
        fields: dict[str, Any] = vars(self) | {"pace": astuple(self.pace)}
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, **fields)

    @classmethod
    def load(cls, path: str | Path) -> "Pool":
        with np.load(path) as saved:
            fields = dict(saved)
        days, covid = fields.pop("pace")
        regions, models = (fields.pop(name).tolist() for name in ("regions", "models"))
        return cls(regions=regions, models=models, pace=Pace(float(days), bool(covid)), **fields)

    def region_of(self, states: list[str]) -> Ints:
        position = {region: index for index, region in enumerate(self.regions)}
        return np.array([position.get(state, len(position)) for state in states], np.int64)

    def forecast(self, snapshot: Snapshot) -> dict[str, Floats]:
        """For each model, whole counts as [place, target, horizon, level]."""
        week = max(int(np.searchsorted(self.weeks, snapshot.week, side="right")) - 1, 0)
        signals = Signals.of(snapshot)
        regional = self.growth[week][self.region_of(snapshot.states)]
        terms = pooled_terms(snapshot, signals, regional)
        median = medians(snapshot, signals, terms, self.coefficients[week])
        quantiles = {}
        for index, model in enumerate(self.models):
            scale = error_scale(spread_terms(signals), self.spread[week, index])
            growth = median[model][..., None] + scale[..., None] * self.errors[week, index]
            quantiles[model] = np.rint(signals.absolute(growth))
        return quantiles


def spread_terms(signals: Signals) -> Floats:
    """[place, target, term]: what the size of an error is regressed on."""
    size = signals.size + 1
    terms = (np.ones_like(size), np.log(signals.noise + NOISE_FLOOR), size**-0.5, np.log(size))
    return np.stack(terms, axis=2)


def error_scale(terms: Floats, coefficients: Floats) -> Floats:
    return np.asarray(np.exp((terms[:, :, None] * coefficients).sum(axis=3)))
