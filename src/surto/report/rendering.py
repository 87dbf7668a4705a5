"""Filling in templates. Everything that reaches a page is escaped."""

from collections.abc import Mapping
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any

import jinja2
import pandas as pd

from surto.forecast.weeks import LONGEST_DELAY
from surto.policy.costs import treatment_cost
from surto.report import formats, words
from surto.report.language import _, language, local_date

YEAR = pd.date_range("2021-01-01", periods=12, freq="MS")


def render(template: str, root: str = "", /, **content: Any) -> str:
    """`root` leads from the page's folder to the report's."""
    months = [local_date(month, "MMM") for month in YEAR]
    page = _environment().get_template(template)
    return page.render(root=root, language=language.get(), months=months, **content)


@cache
def _environment() -> jinja2.Environment:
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
        "day": lambda day: formats.MISSING if pd.isna(day) else local_date(day),
        "groupby_in_order": _groups_in_order,
        "cost_per_case": lambda prices: treatment_cost(1, prices),
        "sentence": words.sentence,
        "label": words.scenario_label,
    }
    environment.globals |= {"words": words, "_": _}
    environment.tests["known"] = pd.notna
    environment.tests["silent"] = _is_silent
    return environment


def _is_silent(place: Mapping[str, Any]) -> bool:
    """Its forecast is then of the silence, and nothing to plan by."""
    return bool((place["as_of"] - place["last_report"]).days > LONGEST_DELAY)


def _groups_in_order(rows: list[dict[str, Any]], key: str) -> list[tuple[Any, list[Any]]]:
    return [(value, list(group)) for value, group in groupby(rows, itemgetter(key))]
