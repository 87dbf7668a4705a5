"""Scenarios side by side: cases, deaths, beds and money, each with its interval."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from surto.config.policy import Scenario
from surto.config.schema import PlaceConfig
from surto.policy.balance import Totals, balance, drivers
from surto.policy.beds import occupancy, pressure
from surto.policy.costs import COLUMNS, cost_scenarios, draw_prices
from surto.policy.ensemble import Ensemble, bounds

DRIVER_COLUMNS = ["scenario", "compared_with", "result", "driver", "central", "low", "high"]


@dataclass(frozen=True)
class Assessment:
    decision: pd.DataFrame  # a row a scenario, with its row of `costs` if it has one
    costs: pd.DataFrame
    beds: pd.DataFrame  # a row a scenario and day
    drivers: pd.DataFrame

    @classmethod
    def empty(cls) -> "Assessment":
        columns = (["scenario"], COLUMNS, ["scenario", "date"], DRIVER_COLUMNS)
        return cls(*(pd.DataFrame(columns=names) for names in columns))


def assess(ensemble: Ensemble, scenarios: Sequence[Scenario], settings: PlaceConfig) -> Assessment:
    prices, longer = settings.prices, ensemble.followed_up()
    outlooks, beds, totals = [], [], {}
    for scenario in scenarios:
        followed = longer.new_cases(scenario)
        new_cases = followed[:, : ensemble.projection.days]
        cases, deaths = new_cases.sum(axis=1), ensemble.new_deaths(new_cases).sum(axis=1)
        days, doses = ensemble.lockdown_days(scenario), ensemble.schedule(scenario).doses[-1]
        totals[scenario.name] = Totals(cases, deaths, followed.sum(axis=1), days, doses)
        row = {"scenario": scenario.name, "lockdown_days": days, "doses": doses}
        row |= {"cases": cases[0], **bounds("cases", cases)}
        row |= {"deaths": deaths[0], **bounds("deaths", deaths), "mean_deaths": deaths[1:].mean()}
        daily = {"scenario": scenario.name, "date": ensemble.dates}
        for name, care in settings.beds:
            used = occupancy(ensemble, new_cases, getattr(prices.severity, name), care)
            daily |= {name: used[0], **bounds(name, used)}
            row |= pressure(name, used, ensemble.dates, care)
        outlooks.append(row)
        beds.append(pd.DataFrame(daily))

    outlook = pd.DataFrame(outlooks)
    pairs = {s.name: s.compared_with for s in scenarios if s.compared_with}
    price, balances, swings = draw_prices(prices, settings.uncertainty), [], []
    for name, other in pairs.items():
        effect = totals[name].against(totals[other])
        balances.append(balance(effect, prices, price))
        found = drivers(effect, ensemble.fatality, prices, price)
        swings += [{"scenario": name, "compared_with": other, **swing} for swing in found]
    costs = cost_scenarios(outlook, pairs, prices).join(pd.DataFrame(balances))
    return Assessment(
        outlook.merge(costs.astype({"scenario": "str"}), how="left", on="scenario"),
        costs,
        pd.concat(beds, ignore_index=True),
        pd.DataFrame(swings, columns=DRIVER_COLUMNS),
    )
