"""The best policies of a place, beside doing nothing and the hand-picked scenarios."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surto.config.policy import Scenario, Vaccination
from surto.config.schema import PlaceConfig
from surto.notes import Note, note
from surto.policy.decision import Assessment, assess
from surto.policy.ensemble import Ensemble
from surto.policy.optimise import fewest_days, fewest_deaths
from surto.policy.options import Options, Policy
from surto.policy.roles import CHOSEN, CLOSEST, FEWEST_DAYS, FEWEST_DEATHS, NO_MEASURE
from surto.policy.scenarios import idle_measures

POLICY_COLUMNS = [
    *("role", *Policy._fields, "measure_cost_brl", "mean_deaths", "icu_peak", "icu_chance"),
    "on_frontier",
]


@dataclass(frozen=True)
class Advice:
    scenarios: list[Scenario]
    assessment: Assessment
    policies: pd.DataFrame  # every one tried; `role` names the chosen
    notes: list[Note]


def advise(ensemble: Ensemble, settings: PlaceConfig) -> Advice:
    options, limits, notes = Options(ensemble, settings), settings.optimise, []
    budgets = np.linspace(0, options.longest, limits.frontier_points + 1).round().astype(int)
    for days in dict.fromkeys(budgets.tolist()):
        fewest_deaths(options, days, None)
    chosen: dict[str, Policy] = {}
    if best := fewest_deaths(options, limits.lockdown_days, limits.money):
        chosen[FEWEST_DEATHS] = best
    else:
        notes.append(note("nothing_affordable"))
    if capacity := settings.beds.icu.capacity:
        shortest, holds = fewest_days(options, capacity)
        chosen[FEWEST_DAYS if holds else CLOSEST] = shortest
        facts = {"capacity": capacity, "chance": options.tried[shortest].icu_chance}
        notes.append(note("icu_held" if holds else "icu_lost", wanted=limits.icu_chance, **facts))
    else:
        notes.append(note("icu_unknown"))
    if not options.longest:
        notes.append(note("no_lockdown_possible"))

    scenarios = [Scenario(name=NO_MEASURE, transmission=limits.transmission)]
    scenarios += [options.scenario(policy, name, NO_MEASURE) for name, policy in chosen.items()]
    scenarios += _hand_picked(settings)
    notes += idle_measures(ensemble.outset, scenarios, ensemble.projection)
    return Advice(scenarios, assess(ensemble, scenarios, settings), _table(options, chosen), notes)


def _hand_picked(settings: PlaceConfig) -> list[Scenario]:
    """The config's measures, each once, under the transmission that the search assumed."""
    distinct: dict[object, Scenario] = {}
    for scenario in settings.scenarios:
        if scenario.lockdowns or scenario.vaccination not in (
            Vaccination(),
            Vaccination(multiple=1),
        ):
            name = f"{scenario.name}_" if scenario.name in (NO_MEASURE, *CHOSEN) else scenario.name
            same = {"transmission": settings.optimise.transmission, "compared_with": NO_MEASURE}
            measures = (scenario.lockdowns, scenario.vaccination)
            distinct.setdefault(measures, scenario.model_copy(update={"name": name, **same}))
    return list(distinct.values())


def _table(options: Options, chosen: dict[str, Policy]) -> pd.DataFrame:
    rows = [
        (
            ";".join(n for n in chosen if chosen[n] == policy),
            *policy,
            options.cost(policy),
            *outcome,
        )
        for policy, outcome in options.tried.items()
    ]
    table = pd.DataFrame(rows, columns=POLICY_COLUMNS[:-1]).sort_values(
        ["days", "mean_deaths"], ignore_index=True
    )
    fewest_so_far = table["mean_deaths"].cummin().shift(fill_value=np.inf)
    return table.assign(on_frontier=table["mean_deaths"] < fewest_so_far)
