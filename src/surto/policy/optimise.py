"""The best policy: fewest deaths within a budget, or fewest lockdown days within the ICU's beds."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import bisect

from surto.errors import SurtoError
from surto.policy.costs import missing_costs
from surto.policy.options import Options, Policy
from surto.policy.search import search

STRONGEST = (0.0, 1.0, 1.0, 1.0)  # at once, longest, strictest and fastest
MOST_ROUNDS = 3


def fewest_deaths(
    options: Options, lockdown_days: int | None, money: float | None
) -> Policy | None:
    """None if even the least that may be chosen costs too much."""
    if money is not None and options.longest and len(missing_costs(options.settings.prices)) == 2:
        raise SurtoError(
            "config: optimise.money needs a price for a lockdown: give prices.aid_recipients or "
            "prices.lockdown_day"
        )
    longest = options.longest if lockdown_days is None else min(lockdown_days, options.longest)
    budget, (slowest, fastest) = np.inf if money is None else money, options.paces

    def left(days: int, pace: float) -> float:
        return budget - options.cost(Policy(0, days, 1.0, pace))

    if left(0, slowest) < 0:
        return None
    if left(0, fastest) < 0:
        step = 1e-6 * fastest
        fastest = max(
            bisect(lambda pace: left(0, pace), slowest, fastest, xtol=step) - step, slowest
        )

    def policy(point: Sequence[float]) -> Policy:
        """Length is a share of what the doses leave money for, so every point is affordable."""
        pace = slowest + point[-1] * (fastest - slowest)
        daily = left(0, pace) - left(1, pace) if money is not None else 0
        days = min(longest, int(left(0, pace) / daily + 1e-9)) if daily > 0 else longest
        return options.policy(point, days, (slowest, fastest))

    if longest:
        search(
            lambda point: np.log1p(options.outcome(policy(point)).deaths),
            len(STRONGEST),
            options.settings.optimise.evaluations,
            options.settings.uncertainty.seed,
            [STRONGEST, (*STRONGEST[:-1], 0.0)],
        )
    options.outcome(policy(STRONGEST))
    allowed = (p for p in options.tried if p.days <= longest and options.cost(p) <= budget)
    return min(allowed, key=lambda p: (options.tried[p].deaths, p.days, p.pace))


def fewest_days(options: Options, capacity: int) -> tuple[Policy, bool]:
    """The policy, and whether it holds the limit. If none does, the one that comes closest."""

    limits, seed = options.settings.optimise, options.settings.uncertainty.seed

    def load(policy: Policy) -> float:
        """Above zero, the limit is lost."""
        return float(np.log(max(options.outcome(policy).icu_peak, 1e-9) / capacity))

    def best() -> Policy:
        return min(options.tried, key=lambda p: (max(load(p), 0), p.days, options.tried[p].deaths))

    def lightest(most_days: int) -> Policy:
        def policy(point: Sequence[float]) -> Policy:
            return options.policy(point, most_days, options.paces)

        found = search(
            lambda x: load(policy(x)), len(STRONGEST), limits.evaluations, seed, [STRONGEST]
        )
        return policy(found)

    def shorten(policy: Policy) -> None:
        failing, holding = 0, policy.days
        while holding - failing > 1:
            middle = (failing + holding) // 2
            lost = load(policy._replace(days=middle)) > 0
            failing, holding = (middle, holding) if lost else (failing, middle)

    if load(options.policy(STRONGEST, 0, options.paces)) > 0:
        # In turn: the lightest load within so many days, then the fewest days for that policy.
        most_days = options.longest
        if load(strongest := options.policy(STRONGEST, most_days, options.paces)) <= 0:
            shorten(strongest)
            most_days = best().days - 1
        for _ in range(MOST_ROUNDS):
            if most_days < 1 or load(found := lightest(most_days)) > 0:
                break
            shorten(found)
            most_days = best().days - 1
    return best(), load(best()) <= 0
