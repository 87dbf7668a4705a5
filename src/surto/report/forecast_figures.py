"""Figures of R(t), of the forecast, and of how past forecasts did."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from surto.forecast.weeks import TARGETS
from surto.report import canvas as c
from surto.report.formats import long_date
from surto.report.words import MODELS, TARGET_TITLES, scenario_label

RECENT_DAYS, PAST_WEEKS, SHOWN_HORIZON = 120, 16, 2
HIGHEST_R = 3
SKILL_TICKS = (0.7, 1, 1.5, 2, 4, 8)
FAN = ((0.025, "95%", 0.16), (0.1, "80%", 0.28), (0.25, "50%", 0.45))


def draw_rt(path: str | Path, byline: c.Byline, rt: pd.DataFrame) -> None:
    spans = {"The whole series": rt}
    if len(rt) > 1.5 * RECENT_DAYS:
        spans = {f"The last {RECENT_DAYS} days": rt.tail(RECENT_DAYS)} | spans
    title = "R(t), by day of report: above 1, cases grow"
    with c.canvas(path, byline, title, 1 + 2.3 * len(spans)) as figure:
        panels = figure.subplots(len(spans), squeeze=False)[:, 0]
        for axes, (name, rows) in zip(panels, spans.items(), strict=True):
            days, low, high = rows["date"], rows["r_eff_low"], rows["r_eff_high"]
            axes.fill_between(days, low, high, color=c.BLUE, alpha=0.2, lw=0, label="95% interval")
            axes.plot(days, rows["r_eff"], color=c.BLUE, lw=1.3, label="Estimate")
            growing = rows["r_eff"].where(low > 1)
            axes.plot(days, growing, color=c.VERMILION, lw=2.6, label="Interval above 1")
            axes.axhline(1, color=c.INK, lw=0.8)
            bottom, top = np.fmin(low.min(), 0.8), np.fmax(high.max(), 1.2)
            axes.set_ylim(max(bottom - 0.05, 0), min(top + 0.05, max(HIGHEST_R, bottom + 1)))
            axes.set_title(name)
            c.date_axis(axes)
        c.legend_above(panels[0])


def draw_forecast(
    path: str | Path, byline: c.Byline, forecast: pd.DataFrame, weekly: pd.DataFrame
) -> None:
    """`weekly` holds the published counts, by target and Saturday, later ones included."""
    origin, end = forecast["reference_date"].iloc[0], forecast["target_end_date"].max()
    targets = forecast["target"].unique()
    weekly = weekly[weekly["date"].between(origin - pd.Timedelta(weeks=PAST_WEEKS), end)]
    past, later = weekly[weekly["date"] <= origin], weekly[weekly["date"] > origin]
    title = f"forecast from the week to {long_date(origin)}"
    with c.canvas(path, byline, title, 1 + 2.4 * len(targets)) as figure:
        panels = figure.subplots(len(targets), sharex=True, squeeze=False)[:, 0]
        for axes, target in zip(panels, targets, strict=True):
            rows = forecast[forecast["target"] == target]
            fan = rows.pivot(index="target_end_date", columns="output_type_id", values="value")
            axes.plot(
                past["date"], past[target], "o-", color=c.INK, ms=3.5, lw=1.2, label="Reported"
            )
            axes.plot(fan.index, fan[0.5], "o-", color=c.BLUE, ms=3.5, label="Median")
            for level, label, alpha in FAN[::-1]:
                low, high = fan[level], fan[round(1 - level, 3)]
                axes.fill_between(
                    fan.index, low, high, color=c.BLUE, alpha=alpha, lw=0, label=label
                )
            if len(later):
                axes.plot(
                    later["date"],
                    later[target],
                    "D",
                    color=c.VERMILION,
                    ms=4,
                    label="What happened",
                )
            _finish(axes, target)
        c.legend_beside(panels[0])
        c.date_axis(panels[-1])


def draw_past_forecasts(path: str | Path, byline: c.Byline, scored: pd.DataFrame) -> None:
    scored = scored[scored["horizon"] == min(SHOWN_HORIZON, scored["horizon"].max())]
    targets = scored["target"].unique()
    title = f"past forecasts, {scored['horizon'].iloc[0]} week(s) ahead"
    with c.canvas(path, byline, title, 1 + 2 * len(targets)) as figure:
        panels = figure.subplots(len(targets), sharex=True, squeeze=False)[:, 0]
        for axes, target in zip(panels, targets, strict=True):
            rows = scored[scored["target"] == target]
            days, reported = rows["target_end_date"], rows["reported"]
            for width, alpha in ((50, 0.4), (95, 0.16)):
                low, high = rows[f"low_{width}"], rows[f"high_{width}"]
                axes.fill_between(
                    days, low, high, color=c.BLUE, alpha=alpha, lw=0, label=f"{width}%"
                )
            missed = ~reported.between(low, high)
            axes.plot(days, reported.mask(missed), "o", color=c.INK, ms=3, label="Reported")
            axes.plot(days, reported.where(missed), "x", color=c.VERMILION, mew=2, label="Missed")
            _finish(axes, target, 2.5 * reported.max())
        c.legend_above(panels[0])
        c.date_axis(panels[-1])


def _finish(axes: Axes, target: str, highest: float = np.inf) -> None:
    axes.set_title(TARGET_TITLES[target])
    c.count_axis(axes, max(min(axes.get_ylim()[1], highest), 5))


def draw_skill(path: str | Path, byline: c.Byline, groups: pd.DataFrame) -> None:
    """Each model's error by horizon, as a share of the baseline's."""
    rows = groups[(groups["half"] == "both") & (groups["horizon"] != "all")]
    names = rows["group"].unique()
    with c.canvas(path, byline, "error beside the baseline's; lower is better", 5.6) as figure:
        panels = figure.subplots(len(TARGETS), len(names), sharex=True, sharey=True, squeeze=False)
        for (row, column), axes in np.ndenumerate(panels):
            cell = rows[(rows["target"] == TARGETS[row]) & (rows["group"] == names[column])]
            for (model, label), colour, marker in zip(
                MODELS.items(), c.COLOURS, "oxs^v ", strict=True
            ):
                line = cell[cell["model"] == model]
                style = {"color": c.INK, "lw": 0.8} if model == "baseline" else {"color": colour}
                axes.plot(
                    line["horizon"].astype(int),
                    line["relative_wis"],
                    marker=marker,
                    ms=4,
                    label=label,
                    **style,
                )
            axes.set_title(
                f"{scenario_label(names[column])}: {TARGET_TITLES[TARGETS[row]].lower()}", size=10
            )
            axes.set_yscale("log")
            axes.set_yticks(SKILL_TICKS, [f"{tick:g}" for tick in SKILL_TICKS])
            axes.minorticks_off()
            axes.set_xticks([1, 2, 3, 4])
            axes.margins(x=0.05)
        for axes in panels[-1]:
            axes.set_xlabel("Weeks ahead")
        c.legend_beside(panels[0, -1])


def draw_skill_over_time(path: str | Path, byline: c.Byline, origins: pd.DataFrame) -> None:
    rows = origins[origins["model"] == "ensemble"]
    names = rows["group"].unique()
    with c.canvas(path, byline, "the ensemble, origin by origin", 1 + 1.9 * len(names)) as figure:
        panels = figure.subplots(len(names), 2, squeeze=False)
        for (error, coverage), name in zip(panels, names, strict=True):
            for target, colour, dashes in zip(TARGETS, c.COLOURS, ("-", "--"), strict=False):
                line = rows[(rows["group"] == name) & (rows["target"] == target)]
                style = {"color": colour, "ls": dashes, "lw": 1.3, "label": TARGET_TITLES[target]}
                error.plot(line["reference_date"], line["relative_wis"], **style)
                coverage.plot(line["reference_date"], line["coverage_95"], **style)
            for axes, goal, what in (
                (error, 1, "relative error"),
                (coverage, 0.95, "95% coverage"),
            ):
                axes.axhline(goal, color=c.INK, lw=0.8)
                axes.set_title(f"{scenario_label(name)}: {what}", size=10)
                c.date_axis(axes, 6)
            c.count_axis(error)
            c.percent_axis(coverage, 1.02)
        panels[0, 1].legend(loc="lower left")
