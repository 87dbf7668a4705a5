"""What each scenario saves, or costs, against the one it is compared with."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from surto.arrays import Floats
from surto.config.decision import Uncertainty
from surto.config.policy import Prices

PRICE_STREAM = 1
COLUMNS = [
    *("scenario", "compared_with", "cases_averted", "deaths_averted", "treatment_saving_brl"),
    *("ward_cases_averted", "icu_cases_averted", "extra_doses", "dose_cost_brl"),
    *("aid_payments_equivalent", "doses_equivalent", "cheap_doses_equivalent"),
]


def treatment_cost(cases: float, prices: Prices) -> float:
    return float(cases * cost_of_a_case(prices, central_prices(prices)))


def cost_of_a_case(prices: Prices, price: Any) -> Any:
    return sum(share * price[f"treatment_{grade}"] for grade, share in prices.severity)


def cost_scenarios(
    scenarios: pd.DataFrame, comparisons: Mapping[str, str], prices: Prices
) -> pd.DataFrame:
    """A row per comparison, on the projection's last day. A negative saving is a loss."""
    if scenarios.empty:
        return pd.DataFrame(columns=COLUMNS)
    final = scenarios.groupby("scenario")[["cases", "deaths", "doses"]].last()
    rows = []
    for name, other in comparisons.items():
        cases, deaths, doses_spared = final.loc[[other, name]].diff(-1).to_numpy(float)[0]
        saving = treatment_cost(cases, prices)
        beds = (cases * prices.severity.ward, cases * prices.severity.icu)
        doses = 0 - doses_spared
        buys = (saving / price for price in (prices.aid_payment, prices.dose, prices.cheap_dose))
        rows.append((name, other, cases, deaths, saving, *beds, doses, doses * prices.dose, *buys))
    return pd.DataFrame(rows, columns=COLUMNS)


def central_prices(prices: Prices) -> dict[str, float]:
    """The prices that the ensemble varies. One that was not given counts as nothing."""
    return {
        **{f"treatment_{grade}": price for grade, price in prices.treatment},
        "dose": prices.dose,
        "aid_payment": prices.aid_payment,
        "lockdown_day": prices.lockdown_day or 0,
    }


def draw_prices(prices: Prices, doubt: Uncertainty) -> dict[str, Floats]:
    """Each price in every future, the central one first."""
    random = np.random.default_rng([doubt.seed, PRICE_STREAM])
    return {
        name: price * np.append(1, 1 + doubt.prices * random.uniform(-1, 1, doubt.draws))
        for name, price in central_prices(prices).items()
    }


def measure_costs(lockdown_days: float, doses: float, prices: Prices, price: Any) -> dict[str, Any]:
    """What these measures cost. `price` maps names to numbers, or to arrays of draws."""
    payments = (prices.aid_recipients or 0) * lockdown_days / prices.aid_days
    return {
        "aid_cost_brl": payments * price["aid_payment"],
        "lockdown_cost_brl": lockdown_days * price["lockdown_day"],
        "dose_cost_brl": doses * price["dose"],
    }


def missing_costs(prices: Prices) -> list[str]:
    """The costs of a lockdown that the config does not give."""
    given = {"aid": prices.aid_recipients, "lockdown": prices.lockdown_day}
    return [name for name, value in given.items() if value is None]
