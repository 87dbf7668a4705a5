"""Figures of the projections and their costs."""

import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from surto.report.axes import (
    count_axis,
    date_axis,
    legend_above,
    legend_beside,
    percent_axis,
    scenario_lines,
)
from surto.report.canvas import Byline, canvas
from surto.report.formats import reais, rough
from surto.report.language import _, local_date
from surto.report.style import BLUE, GREEN, GREY, INK, ORANGE, VERMILION
from surto.report.words import scenario_label
from surto.series.flags import reported

PAST_DAYS = 84


def draw_scenarios(
    path: str | Path,
    byline: Byline,
    series: pd.DataFrame,
    scenarios: pd.DataFrame,
    hindsight: pd.DataFrame,
) -> None:
    title = _("scenarios to {day}", day=local_date(scenarios["date"].max()))
    with canvas(path, byline, title, 6.6) as figure:
        cases, deaths = figure.subplots(2, sharex=True, height_ratios=[3, 2])
        for axes, column, name in (
            (cases, "new_cases", _("New cases a day")),
            (deaths, "new_deaths", _("Deaths a day")),
        ):
            _draw_projection(axes, column, series, scenarios, hindsight)
            axes.set_title(name)
        legend_beside(cases)
        date_axis(deaths)


def draw_circulation(
    path: str | Path,
    byline: Byline,
    series: pd.DataFrame,
    projected: pd.DataFrame,
    hindsight: pd.DataFrame,
) -> None:
    with canvas(path, byline, _("MdSIR, with circulation held or changed"), 3.9) as figure:
        axes = figure.subplots()
        _draw_projection(axes, "new_cases", series, projected, hindsight)
        axes.set_title(_("New cases a day"))
        legend_beside(axes)
        date_axis(axes)


def _draw_projection(
    axes: Axes, column: str, series: pd.DataFrame, projected: pd.DataFrame, hindsight: pd.DataFrame
) -> None:
    start, end = projected["date"].min(), projected["date"].max()
    past = _week_mean(reported(series), column)
    past = past[(past.index < start) & (past.index >= start - pd.Timedelta(days=PAST_DAYS))]
    axes.plot(past.index, past, color=INK, label=_("Reported, 7-day mean"))
    later = _week_mean(reported(hindsight), column)
    later = later[(later.index >= start) & (later.index <= end)]
    if len(later):
        axes.plot(later.index, later, color=INK, ls=":", lw=2.2, label=_("What happened"), zorder=5)
    axes.axvline(start - pd.Timedelta(days=1), color=GREY, lw=0.8)
    scenario_lines(axes, projected, column, np.nanmax([0, *past, *later]))


def _week_mean(series: pd.DataFrame, column: str) -> "pd.Series[float]":
    return series.set_index("date")[column].rolling(7, min_periods=1).mean()


def draw_transmission(path: str | Path, byline: Byline, weekly: pd.DataFrame) -> None:
    with canvas(path, byline.with_covariates(), _("the scenario model's fit"), 6.2) as figure:
        cases, transmission, shields = figure.subplots(3, sharex=True, height_ratios=[3, 2, 2])
        days = weekly["date"]
        cases.plot(days, weekly["cases"].diff(7) / 7, color=GREY, lw=1.1, label=_("Reported"))
        cases.plot(days, weekly["fitted_cases"].diff(7) / 7, color=BLUE, label=_("Fitted"))
        cases.set_title(_("New cases a day, 7-day mean"))
        count_axis(cases)
        transmission.plot(days, weekly["transmission"], color=BLUE, drawstyle="steps-post")
        transmission.set_title(_("Transmission (a), fitted week by week"))
        count_axis(transmission, 1.15 * weekly["transmission"].max())
        isolation = weekly["isolation"].rolling(7, min_periods=1).mean()
        shields.plot(days, isolation, color=ORANGE, label=_("Isolated (q)"))
        shields.plot(days, weekly["protected"], color=GREEN, ls="--", label=_("Immunised (v)"))
        shields.set_title(_("Share of the population"))
        percent_axis(shields)
        for axes in (cases, shields):
            legend_above(axes)
        date_axis(shields)


def draw_costs(path: str | Path, byline: Byline, costs: pd.DataFrame) -> None:
    labels = [
        textwrap.fill(scenario_label(name), 30)
        + "\n"
        + textwrap.fill(_("against “{scenario}”", scenario=scenario_label(other)), 30)
        for name, other in zip(costs["scenario"], costs["compared_with"], strict=True)
    ]
    measures = (
        ("cases_averted", _("Cases averted"), rough),
        ("deaths_averted", _("Deaths averted"), rough),
        ("treatment_saving_brl", _("Treatment saved"), reais),
    )
    with canvas(
        path, byline, _("what each measure saves, with 95% ranges"), 1.2 + 0.7 * len(costs)
    ) as figure:
        panels = figure.subplots(1, 3, sharey=True)
        for axes, (column, title, spell) in zip(panels, measures, strict=True):
            values = costs[column].to_numpy()
            rows = np.arange(len(values))
            axes.barh(rows, values, 0.36, color=np.where(values >= 0, BLUE, VERMILION))
            lows, highs = (costs[f"{column}_{end}"].to_numpy() for end in ("low", "high"))
            axes.hlines(rows, lows, highs, color=INK, lw=1)
            for row, value in zip(rows, values, strict=True):
                axes.annotate(spell(value), (0, row - 0.2), (4, 2), textcoords="offset points")
            low, high = min(*values, *lows, 0), max(*values, *highs, 0)
            axes.set_xlim(low, max(high, -2 * low) or 1)
            axes.axvline(0, color=GREY, lw=0.8)
            axes.set_title(title)
            axes.set_xticks([])
            axes.tick_params(length=0, labelcolor=INK)
            axes.grid(False)
            axes.spines[:].set_visible(False)
        panels[0].set_yticks(range(len(labels)), labels)
        panels[0].set_ylim(len(labels) - 0.6, -0.6)
