"""A scenario's cases and deaths, day by day."""

import numpy as np
import pandas as pd

from surto.config.policy import Scenario
from surto.policy.ensemble import Ensemble, bounds
from surto.policy.scenarios import Schedule

COUNTS = ["cases", "deaths", "new_cases", "new_deaths"]
COLUMNS = ["scenario", "date", *COUNTS, *Schedule._fields]


def project(ensemble: Ensemble, scenario: Scenario) -> pd.DataFrame:
    """The central future, with intervals if there are others. Totals go on from those reported."""
    new_cases, last = ensemble.new_cases(scenario), ensemble.series.iloc[-1]
    new_deaths = ensemble.new_deaths(new_cases)
    cases = last["cases"] + new_cases.cumsum(axis=1)
    deaths = np.nan_to_num(last["deaths"]) + new_deaths.cumsum(axis=1)
    counts = dict(zip(COUNTS, (cases, deaths, new_cases, new_deaths), strict=True))
    table = {"scenario": scenario.name, "date": ensemble.dates}
    table |= {name: draws[0] for name, draws in counts.items()}
    table |= ensemble.schedule(scenario)._asdict()
    for name, draws in counts.items():
        table |= bounds(name, draws) if len(draws) > 1 else {}
    return pd.DataFrame(table)
