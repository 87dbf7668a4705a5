"""A place's page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from surto.config.schema import PlaceConfig
from surto.forecast.outlook import tally
from surto.report import lead, words
from surto.report.maps import shade
from surto.report.rendering import render
from surto.report.summary import Findings, summarise
from surto.series.flags import flagged


def place_page(
    findings: Findings, tables: Mapping[str, pd.DataFrame], settings: PlaceConfig, **more: Any
) -> str:
    """`tables` has the place's own, and `hindsight`: its series with every later day."""
    projected, hindsight = tables["scenarios"], tables["hindsight"]
    after = hindsight[hindsight["date"].isin(projected["date"])]
    complete = len(after) and len(after) == projected["date"].nunique()
    decision, cell = tables["decision"].to_dict("records"), ["target", "horizon"]
    summary = summarise(findings)
    so_far = len(findings.outlook) and lead.cases_so_far(findings.series, summary["next_week"])
    return render(
        "place.html",
        "../../",
        simulated=findings.profile.simulated,
        profile=findings.profile,
        summary=summary,
        shade=shade(summary),
        steps=findings.steps,
        last_fit=findings.identified.iloc[-1] if len(findings.identified) else None,
        notes=findings.notes,
        repairs=_repairs(findings.series),
        settings=settings,
        decision=decision,
        costs=[row for row in decision if row["compared_with"]],
        first_day=projected["date"].min(),
        horizon=projected["date"].max(),
        happened=after[["new_cases", "new_deaths"]].sum(min_count=1) if complete else None,
        so_far=so_far,
        assumptions=lead.assumptions(findings.steps),
        opposed=lead.forecast_opposes_trend(summary),
        outlook=findings.outlook.to_dict("records"),
        track_record=tally(tables["past_forecasts"], cell).sort_values(cell).to_dict("records"),
        table_names=[name for name in tables if name != "hindsight"],
        **more,
    )


def _repairs(series: pd.DataFrame) -> list[dict[str, Any]]:
    rows = []
    for prefix in ("", "deaths_"):
        for flag, meaning in words.FLAGS.items():
            days = series["date"][flagged(series, prefix + flag)]
            if len(days):
                span = {"days": len(days), "first": days.iloc[0], "last": days.iloc[-1]}
                rows.append(
                    {"of_deaths": prefix, "flag": prefix + flag, "meaning": meaning, **span}
                )
    return rows
