"""Figures of beds, of what drives the costs, and of the best policies."""

import textwrap
from itertools import cycle
from pathlib import Path

import pandas as pd
from matplotlib import ticker

from surto.config.decision import Beds
from surto.policy.roles import CHOSEN, NO_MEASURE
from surto.report.axes import count_axis, date_axis, legend_beside, scenario_lines
from surto.report.canvas import Byline, canvas
from surto.report.formats import percent, tick
from surto.report.language import _, local_date
from surto.report.style import BLUE, COLOURS, GREY, INK, ORANGE, PALE
from surto.report.words import CARE, DRIVERS, RESULTS, scenario_label

MOST_TORNADOES = 4


def draw_beds(path: str | Path, byline: Byline, beds: pd.DataFrame, settings: Beds) -> None:
    title = _("beds in use, to {day}", day=local_date(beds["date"].max()))
    with canvas(path, byline, title, 5.8) as figure:
        panels = figure.subplots(2, sharex=True)
        for axes, (name, care) in zip(panels, list(settings)[::-1], strict=True):
            scenario_lines(axes, beds, name, care.capacity or 0)
            axes.set_title(_(CARE[name]))
            if care.capacity:
                axes.axhline(care.capacity, color=INK, lw=1.4, label=_("Capacity"))
        legend_beside(max(panels, key=lambda axes: len(axes.lines)))
        date_axis(panels[-1])


def draw_tornado(path: str | Path, byline: Byline, drivers: pd.DataFrame) -> None:
    """Each bar is the result's 95% range when that input alone varies."""
    scenarios = drivers["scenario"].unique()[:MOST_TORNADOES]
    bars = [drivers[drivers["scenario"] == name]["driver"].nunique() + 2.5 for name in scenarios]
    with canvas(path, byline, _("what drives the costs"), 0.8 + 0.23 * sum(bars)) as figure:
        panels = figure.subplots(len(scenarios), 2, squeeze=False, height_ratios=bars)
        for pair, name in zip(panels, scenarios, strict=True):
            for axes, (result, title) in zip(pair, RESULTS.items(), strict=True):
                rows = drivers[(drivers["scenario"] == name) & (drivers["result"] == result)][::-1]
                if rows.empty:
                    axes.set_axis_off()
                    continue
                labels, central = [_(DRIVERS[driver]) for driver in rows["driver"]], rows["central"]
                below, above = rows["high"].clip(upper=central), rows["low"].clip(lower=central)
                axes.barh(labels, (below - rows["low"]).clip(0), 0.65, rows["low"], color=BLUE)
                axes.barh(labels, (rows["high"] - above).clip(0), 0.65, above, color=ORANGE)
                axes.axvline(central.iloc[0], color=INK, lw=0.8)
                heading = textwrap.shorten(scenario_label(name), 32, placeholder="…")
                axes.set_title(f"{heading}\n{_(title)}", size=9.5)
                axes.use_sticky_edges = False
                axes.xaxis.set_major_locator(ticker.MaxNLocator(4))
                axes.xaxis.set_major_formatter(ticker.FuncFormatter(tick))
                axes.tick_params(labelsize=8.5)
                axes.grid(False)


def draw_frontier(
    path: str | Path,
    byline: Byline,
    policies: pd.DataFrame,
    decision: pd.DataFrame,
    wanted: float,
) -> None:
    """`wanted` is the chance with which the ICU must hold."""
    with canvas(path, byline, _("deaths against days of lockdown"), 4.8) as figure:
        axes = figure.subplots()
        holds = policies["icu_chance"] >= wanted
        axes.plot(*_points(policies[~holds]), ".", color=PALE, label=_("Policies tried"))
        if holds.any():
            label = _("Tried; ICU holds {chance} or more", chance=percent(wanted))
            axes.plot(*_points(policies[holds]), "+", color=GREY, label=label)
        frontier = policies[policies["on_frontier"]]
        axes.plot(*_points(frontier), color=INK, lw=1.2, label=_("Best found"))
        shapes = cycle("sD^v<>")
        for row, colour in zip(decision.to_dict("records"), cycle(COLOURS)):
            name = row["scenario"]
            marker = "*" if name in CHOSEN else "o" if name == NO_MEASURE else next(shapes)
            axes.plot(
                row["lockdown_days"],
                row["mean_deaths"],
                marker,
                color=colour,
                ms=15 if name in CHOSEN else 7,
                mec="white",
                mew=0.6,
                zorder=3 if name in CHOSEN else 4,
                label=textwrap.fill(scenario_label(name), 28),
            )
        axes.set_title(_("Deaths to the horizon, mean of the simulated futures"))
        axes.set_xlabel(_("Days of lockdown"))
        axes.margins(0.04)
        count_axis(axes)
        legend_beside(axes)


def _points(policies: pd.DataFrame) -> tuple["pd.Series[int]", "pd.Series[float]"]:
    return policies["days"], policies["mean_deaths"]
