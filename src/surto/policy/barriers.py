"""How many days a barrier buys a town, beside what distancing does."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from surto.arrays import Floats
from surto.config.extras import Barriers
from surto.models import barriers as model
from surto.policy.region import Region

DAYS = 1000
SEARCHED_DISTANCING = np.linspace(0, 0.9, 19)


def behind_barrier(region: Region, permeability: float) -> Floats:
    """The crossings, with the town's busier direction cut to this share of its people."""
    crossings = region.crossings.copy()
    usual = max(crossings[0].sum(), crossings[:, 0].sum())
    passing = min(permeability * region.populations[0] / usual, 1) if usual else 1
    crossings[0] *= passing
    crossings[:, 0] *= passing
    return crossings


def compare_measures(region: Region, settings: Barriers) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each measure, and the town's prevalence day by day under each."""

    def town(crossings: Floats, distancing: float) -> Floats:
        levels = np.full(len(region.names), float(settings.general_distancing))
        levels[0] = 1 - (1 - levels[0]) * (1 - distancing)
        rates = model.coupling(region.populations, crossings, levels)
        return model.simulate(rates, region.origin, DAYS)[:, :, 0]

    def peak_day(distancing: float) -> float:
        return model.peak(town(region.crossings, distancing)[1])[0]

    searched = np.array([peak_day(level) for level in SEARCHED_DISTANCING])

    def distancing_for(day: float) -> float:
        """The least distancing that puts the peak as late. Far enough, it comes earlier again."""
        enough = int(np.argmax(searched >= day))
        if enough == 0:
            return 0.0 if searched[0] >= day else np.nan
        low, high = SEARCHED_DISTANCING[enough - 1 : enough + 1]
        return float(brentq(lambda level: peak_day(level) - day, low, high, xtol=1e-4))

    measures = [("none", 0.0, region.crossings, 0.0)]
    measures += [("barrier", p, behind_barrier(region, p), 0.0) for p in settings.permeability]
    measures += [("distancing", f, region.crossings, f) for f in settings.distancing]
    rows, curves = [], []
    for measure, level, crossings, distancing in measures:
        _, infectious, removed = town(crossings, distancing)
        day, height = model.peak(infectious)
        entering = crossings[:, 0].sum()
        chance = model.crossing_probability(model.FIRST_PREVALENCE, entering)
        rows.append(
            {
                "measure": measure,
                "level": level,
                "peak_day": day,
                "days_gained": day - searched[0],
                "peak_prevalence": height,
                "infected_share": removed[-1],
                "equivalent_distancing": distancing_for(day) if measure == "barrier" else np.nan,
                "entering_a_day": entering,
                "crossing_probability": chance,
                "mean_wait_days": model.mean_wait(chance) if chance else np.nan,
            }
        )
        curve = {"day": np.arange(DAYS + 1), "prevalence": infectious}
        curves.append(pd.DataFrame({"measure": measure, "level": level, **curve}))
    return pd.DataFrame(rows), pd.concat(curves)
