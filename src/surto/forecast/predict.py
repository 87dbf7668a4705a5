"""Forecasts from a pool, and their table in the hubs' columns."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from surto.arrays import Floats
from surto.forecast.history import History
from surto.forecast.members import NEEDS_MDSIR
from surto.forecast.pool import Pool
from surto.forecast.snapshot import Snapshot, snapshots
from surto.forecast.weeks import HORIZONS, LEVELS, TARGETS, saturday

COLUMNS = [
    *("reference_date", "location", "target", "horizon", "target_end_date"),
    *("output_type", "output_type_id", "value"),
]


def forecasts(
    pool: Pool, histories: Sequence[History], weeks: Sequence[range]
) -> Iterator[tuple[Snapshot, dict[str, Floats]]]:
    """Each model's quantiles from each of the weeks given for each place."""
    projected = {history.place for history in histories if NEEDS_MDSIR & set(pool.models)}
    for snapshot in snapshots(histories, weeks, pool.pace, projected):
        yield snapshot, pool.forecast(snapshot)


def forecast_table(pool: Pool, histories: Sequence[History]) -> pd.DataFrame:
    """The pool's first model, from each place's last complete week."""
    values = np.full((len(histories), len(TARGETS), len(HORIZONS), len(LEVELS)), np.nan)
    weeks = np.zeros(len(histories), np.int64)
    for snapshot, quantiles in forecasts(pool, histories, [h.weeks[-1:] for h in histories]):
        values[snapshot.rows], weeks[snapshot.rows] = quantiles[pool.models[0]], snapshot.week
    made = place, target, horizon, level = np.nonzero(~np.isnan(values))
    columns = (
        saturday(weeks[place]).astype("datetime64[s]"),
        pd.Index([history.place for history in histories], dtype="str")[place],
        pd.Index(TARGETS)[target],
        HORIZONS[horizon],
        saturday(weeks[place] + HORIZONS[horizon]).astype("datetime64[s]"),
        "quantile",
        LEVELS[level],
        values[made],
    )
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
