"""Tables of forecasts and of their scores, summed up. Light enough for a page to import."""

import pandas as pd

from surto.forecast.weeks import TARGETS

FIGURES = {
    (target, level): count + bound
    for target, count in zip(TARGETS, ("cases", "deaths"), strict=True)
    for level, bound in ((0.5, ""), (0.025, "_low"), (0.975, "_high"))
}
NEXT_WEEK = {"date": "next_week"} | {name: f"next_week_{name}" for name in FIGURES.values()}
SCORES = ["relative_wis", "coverage_50", "coverage_95", "forecasts", "wis", "baseline_wis"]


def outlook(forecast: pd.DataFrame) -> pd.DataFrame:
    """A row for each place and week ahead, with the medians and the 95% ranges."""
    wide = forecast.pivot(
        index=["location", "target_end_date"], columns=["target", "output_type_id"], values="value"
    )
    wide = wide.reindex(columns=list(FIGURES)).set_axis(list(FIGURES.values()), axis=1)
    return wide.rename_axis(["place", "date"]).reset_index()


def tally(scored: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Scores are summed before they are divided, so a large place counts for more."""
    covered = {
        f"coverage_{width}": scored["reported"].between(
            scored[f"low_{width}"], scored[f"high_{width}"]
        )
        for width in (50, 95)
    }
    groups = scored.assign(**covered).groupby(by, sort=False)
    table = groups[["wis", "baseline_wis"]].sum().join(groups[list(covered)].mean())
    table["relative_wis"] = table["wis"] / table["baseline_wis"].where(table["baseline_wis"] > 0)
    return table.assign(forecasts=groups.size()).reset_index()[by + SCORES]
