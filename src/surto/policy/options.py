"""The policies that may be chosen, and what each leads to across the ensemble."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from surto.config.policy import Lockdown, Scenario, Vaccination
from surto.config.schema import PlaceConfig
from surto.policy.beds import occupancy
from surto.policy.costs import central_prices, measure_costs
from surto.policy.ensemble import Ensemble


class Policy(NamedTuple):
    start: int
    days: int
    isolation: float
    pace: float  # of vaccination: a multiple of the present one, or doses a day


class Outcome(NamedTuple):
    deaths: float  # the mean
    icu_peak: float  # not passed, with the chance asked for
    icu_chance: float  # of staying within capacity


@dataclass
class Options:
    ensemble: Ensemble
    settings: PlaceConfig
    tried: dict[Policy, Outcome] = field(default_factory=dict)

    @property
    def longest(self) -> int:
        limits = self.settings.optimise
        if limits.isolation[1] <= self.ensemble.outset.isolation:
            return 0
        return max(min(limits.longest_days, self.ensemble.projection.days - limits.start[0]), 0)

    @property
    def paces(self) -> tuple[float, float]:
        limits = self.settings.optimise
        idle = self.ensemble.outset.vaccination_pace == 0
        return limits.doses_per_day or ((1, 1) if idle else limits.vaccination)

    def policy(self, point: Sequence[float], most_days: int, paces: tuple[float, float]) -> Policy:
        """From a point of the unit cube."""
        limits, usual = self.settings.optimise, self.ensemble.outset.isolation
        ranges = (limits.start, (0, most_days), limits.isolation, paces)
        start, days, isolation, pace = (
            low + share * (high - low) for share, (low, high) in zip(point, ranges, strict=True)
        )
        days = min(round(days), self.ensemble.projection.days - round(start))
        if days <= 0 or isolation <= usual:
            return Policy(0, 0, usual, pace)
        return Policy(round(start), days, isolation, pace)

    def scenario(self, policy: Policy, name: str, compared_with: str | None = None) -> Scenario:
        limits, (start, days, isolation, pace) = self.settings.optimise, policy
        return Scenario(
            name=name,
            compared_with=compared_with,
            transmission=limits.transmission,
            lockdowns=(Lockdown(start=start, days=days, isolation=isolation),) if days else (),
            vaccination=(
                Vaccination(doses_per_day=pace)
                if limits.doses_per_day
                else Vaccination(multiple=pace)
            ),
        )

    def cost(self, policy: Policy) -> float:
        """Of the measures, beyond the present vaccination, at the central prices."""
        plans = (self.scenario(policy, "policy"), Scenario(name="present"))
        doses, usual = (self.ensemble.schedule(plan).doses[-1] for plan in plans)
        prices = self.settings.prices
        costs = measure_costs(policy.days, max(doses - usual, 0), prices, central_prices(prices))
        return float(sum(costs.values()))

    def outcome(self, policy: Policy) -> Outcome:
        if policy not in self.tried:
            ensemble, icu = self.ensemble, self.settings.beds.icu
            cases = ensemble.new_cases(self.scenario(policy, "policy"))
            peaks = occupancy(ensemble, cases, self.settings.prices.severity.icu, icu)[1:].max(
                axis=1
            )
            self.tried[policy] = Outcome(
                float(ensemble.new_deaths(cases)[1:].sum(axis=1).mean()),
                float(np.quantile(peaks, self.settings.optimise.icu_chance, method="inverted_cdf")),
                float((peaks <= icu.capacity).mean()) if icu.capacity else np.nan,
            )
        return self.tried[policy]
