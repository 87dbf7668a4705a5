"""Scoring past forecasts against the counts that were then published."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from surto.arrays import Floats
from surto.forecast.baseline import baseline
from surto.forecast.history import History
from surto.forecast.pool import Pool
from surto.forecast.predict import forecasts
from surto.forecast.weeks import HORIZONS, LEVELS, TARGETS, level_index, saturday

BOUNDS = {"low_95": 0.025, "low_50": 0.25, "median": 0.5, "high_50": 0.75, "high_95": 0.975}
COLUMNS = [
    *("model", "location", "reference_date", "target", "horizon", "target_end_date"),
    *("reported", *BOUNDS, "wis", "baseline_wis"),
]


def weighted_interval_score(quantiles: Floats, observed: Floats) -> Floats:
    """Twice the mean pinball loss. The last axis of `quantiles` is the hubs' levels."""
    excess = observed[..., None] - quantiles
    return np.asarray(2 * np.maximum(LEVELS * excess, (LEVELS - 1) * excess).mean(axis=-1))


def score_forecasts(
    pool: Pool, histories: Sequence[History], origins: Sequence[range]
) -> pd.DataFrame:
    """A row for each forecast, the baseline's too, whose week has since been reported."""
    unreported = np.full((len(HORIZONS), len(TARGETS)), np.nan)
    counts = [np.vstack([history.reported(), unreported]) for history in histories]
    places, tables = np.array([history.place for history in histories]), []
    for snapshot, quantiles in forecasts(pool, histories, origins):
        known = [(counts[row], snapshot.week - histories[row].weeks.start) for row in snapshot.rows]
        observed = np.array([weekly[now + HORIZONS].T for weekly, now in known])
        naive = np.array([list(map(baseline, weekly[: now + 1].T)) for weekly, now in known])
        naive_score = weighted_interval_score(naive, observed)
        for model, values in (quantiles | {"baseline": naive}).items():
            score = weighted_interval_score(values, observed)
            scored = place, target, horizon = np.nonzero(~np.isnan(score + naive_score))
            columns = (
                model,
                places[snapshot.rows[place]],
                saturday(snapshot.week + 0 * horizon).astype("datetime64[s]"),
                np.array(TARGETS)[target],
                HORIZONS[horizon],
                saturday(snapshot.week + HORIZONS[horizon]).astype("datetime64[s]"),
                observed[scored],
                *(values[scored][:, level_index(level)] for level in BOUNDS.values()),
                score[scored],
                naive_score[scored],
            )
            tables.append(pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)


def past_forecasts(pool: Pool, history: History, weeks: int) -> pd.DataFrame:
    """How the pool's first model did on one place, from its last `weeks` origins."""
    scored = score_forecasts(pool, [history], [history.weeks[-1 - weeks : -1]])
    return scored[scored["model"] == pool.models[0]]
