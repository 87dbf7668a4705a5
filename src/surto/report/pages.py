"""The HTML pages. Everything that reaches them is escaped."""

from collections.abc import Mapping
from datetime import datetime
from itertools import groupby
from operator import itemgetter
from typing import Any

import jinja2
import pandas as pd

from surto.config.schema import PlaceConfig
from surto.forecast.outlook import outlook, tally
from surto.policy.costs import treatment_cost
from surto.report import formats, words
from surto.report.language import _
from surto.report.summary import Findings, summarise
from surto.series.flags import flagged
from surto.sources.store import Record


def render(template: str, **content: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("surto.report"),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "whole": formats.whole,
        "rough": formats.rough,
        "reais": formats.reais,
        "significant": formats.significant,
        "decimal": formats.decimal,
        "percent": formats.percent,
        "day": lambda day: formats.MISSING if pd.isna(day) else formats.long_date(day),
        "groupby_in_order": _groups_in_order,
        "cost_per_case": lambda prices: treatment_cost(1, prices),
        "sentence": words.sentence,
        "label": words.scenario_label,
    }
    environment.globals |= {"words": words, "_": _}
    environment.tests["known"] = pd.notna
    return environment.get_template(template).render(**content)


def _groups_in_order(rows: list[dict[str, Any]], key: str) -> list[tuple[Any, list[Any]]]:
    return [(value, list(group)) for value, group in groupby(rows, itemgetter(key))]


def place_page(
    findings: Findings,
    projected: pd.DataFrame,
    settings: PlaceConfig,
    decision: pd.DataFrame,
    hindsight: pd.DataFrame,
    past_forecasts: pd.DataFrame,
    extras: Mapping[str, Any],
) -> str:
    rows = decision.to_dict("records")
    after = hindsight[hindsight["date"].isin(projected["date"])]
    complete = len(after) and len(after) == projected["date"].nunique()
    return render(
        "place.html",
        simulated=findings.profile.simulated,
        profile=findings.profile,
        summary=summarise(findings),
        steps=findings.steps,
        last_fit=findings.identified.iloc[-1] if len(findings.identified) else None,
        notes=findings.notes,
        repairs=_repairs(findings.series),
        settings=settings,
        decision=rows,
        horizon=projected["date"].max(),
        happened=after[["new_cases", "new_deaths"]].sum(min_count=1) if complete else None,
        costs=[row for row in rows if row["compared_with"]],
        outlook=outlook(findings.forecast).to_dict("records"),
        track_record=tally(past_forecasts, ["target", "horizon"])
        .sort_values(["target", "horizon"])
        .to_dict("records"),
        extras=extras,
    )


def _repairs(series: pd.DataFrame) -> list[dict[str, Any]]:
    rows = []
    for prefix, what in (("", "Cases"), ("deaths_", "Deaths")):
        for flag, meaning in words.FLAGS.items():
            days = series["date"][flagged(series, prefix + flag)]
            if len(days):
                span = {"days": len(days), "first": days.iloc[0], "last": days.iloc[-1]}
                rows.append({"what": what, "flag": prefix + flag, "meaning": meaning, **span})
    return rows


def index_page(summary: pd.DataFrame, sources: Mapping[str, Record | None]) -> str:
    for column in ("as_of", "last_report"):
        summary[column] = pd.to_datetime(summary[column])
    return render(
        "index.html",
        simulated=bool(summary["simulated"].any()),
        places=summary.to_dict("records"),
        last_day=summary["last_report"].max(),
        sources=sources,
        fetched={
            name: datetime.fromisoformat(record.time).replace(tzinfo=None)
            for name, record in sources.items()
            if record
        },
    )
