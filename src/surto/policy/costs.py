"""What each scenario saves, or costs, against the one it is compared with."""

from collections.abc import Mapping

import pandas as pd

from surto.config.policy import Prices

COLUMNS = [
    *("scenario", "compared_with", "cases_averted", "deaths_averted", "treatment_saving_brl"),
    *("ward_cases_averted", "icu_cases_averted", "extra_doses", "dose_cost_brl"),
    *("aid_payments_equivalent", "doses_equivalent", "cheap_doses_equivalent"),
]


def treatment_cost(cases: float, prices: Prices) -> float:
    share, price = prices.severity, prices.treatment
    return cases * (share.mild * price.mild + share.ward * price.ward + share.icu * price.icu)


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
