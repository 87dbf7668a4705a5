"""Figures of R(t), of the forecast, and of how past forecasts did."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from surto.report.axes import count_axis, date_axis, legend_above, legend_beside
from surto.report.canvas import Byline, canvas
from surto.report.language import _, local_date
from surto.report.style import BLUE, INK, VERMILION
from surto.report.traces import band
from surto.report.words import TARGET_TITLES

RECENT_DAYS, PAST_WEEKS, SHOWN_HORIZON = 120, 16, 2
HIGHEST_R = 3
FAN = ((0.025, "95%", 0.16), (0.1, "80%", 0.28), (0.25, "50%", 0.45))


def draw_rt(path: str | Path, byline: Byline, rt: pd.DataFrame) -> None:
    spans = {_("The whole series"): rt}
    if len(rt) > 1.5 * RECENT_DAYS:
        spans = {_("The last {days} days", days=RECENT_DAYS): rt.tail(RECENT_DAYS)} | spans
    title = _("R(t), by day of report: above 1, cases grow")
    with canvas(path, byline, title, 1 + 2.3 * len(spans)) as figure:
        panels = figure.subplots(len(spans), squeeze=False)[:, 0]
        for axes, (name, rows) in zip(panels, spans.items(), strict=True):
            days, low, high = rows["date"], rows["r_eff_low"], rows["r_eff_high"]
            band(axes, days, low, high, BLUE, 0.2, _("95% interval"))
            axes.plot(days, rows["r_eff"], color=BLUE, lw=1.3, label=_("Estimate"))
            growing = rows["r_eff"].where(low > 1)
            axes.plot(days, growing, color=VERMILION, lw=2.6, label=_("Interval above 1"))
            axes.axhline(1, color=INK, lw=0.8)
            bottom, top = np.fmin(low.min(), 0.8), np.fmax(high.max(), 1.2)
            axes.set_ylim(max(bottom - 0.05, 0), min(top + 0.05, max(HIGHEST_R, bottom + 1)))
            axes.set_title(name)
            date_axis(axes)
        legend_above(panels[0])


def draw_forecast(
    path: str | Path, byline: Byline, forecast: pd.DataFrame, weekly: pd.DataFrame
) -> None:
    """`weekly` holds the published counts, by target and Saturday, later ones included."""
    origin, end = forecast["reference_date"].iloc[0], forecast["target_end_date"].max()
    targets = forecast["target"].unique()
    weekly = weekly[weekly["date"].between(origin - pd.Timedelta(weeks=PAST_WEEKS), end)]
    past, later = weekly[weekly["date"] <= origin], weekly[weekly["date"] > origin]
    title = _("forecast from the week to {day}", day=local_date(origin))
    with canvas(path, byline, title, 1 + 2.4 * len(targets)) as figure:
        panels = figure.subplots(len(targets), sharex=True, squeeze=False)[:, 0]
        for axes, target in zip(panels, targets, strict=True):
            rows = forecast[forecast["target"] == target]
            fan = rows.pivot(index="target_end_date", columns="output_type_id", values="value")
            axes.plot(
                past["date"], past[target], "o-", color=INK, ms=3.5, lw=1.2, label=_("Reported")
            )
            axes.plot(fan.index, fan[0.5], "o-", color=BLUE, ms=3.5, label=_("Median"))
            for level, label, alpha in FAN[::-1]:
                low, high = fan[level], fan[round(1 - level, 3)]
                band(axes, fan.index, low, high, BLUE, alpha, label)
            if len(later):
                axes.plot(
                    later["date"],
                    later[target],
                    "D",
                    color=VERMILION,
                    ms=4,
                    label=_("What happened"),
                )
            _finish(axes, target)
        legend_beside(panels[0])
        date_axis(panels[-1])


def draw_past_forecasts(path: str | Path, byline: Byline, scored: pd.DataFrame) -> None:
    scored = scored[scored["horizon"] == min(SHOWN_HORIZON, scored["horizon"].max())]
    targets = scored["target"].unique()
    title = _("past forecasts, {weeks} week(s) ahead", weeks=int(scored["horizon"].iloc[0]))
    with canvas(path, byline, title, 1 + 2 * len(targets)) as figure:
        panels = figure.subplots(len(targets), sharex=True, squeeze=False)[:, 0]
        for axes, target in zip(panels, targets, strict=True):
            rows = scored[scored["target"] == target]
            days, reported = rows["target_end_date"], rows["reported"]
            for width, alpha in ((50, 0.4), (95, 0.16)):
                low, high = rows[f"low_{width}"], rows[f"high_{width}"]
                band(axes, days, low, high, BLUE, alpha, f"{width}%")
            missed = ~reported.between(low, high)
            axes.plot(days, reported.mask(missed), "o", color=INK, ms=3, label=_("Reported"))
            axes.plot(days, reported.where(missed), "x", color=VERMILION, mew=2, label=_("Missed"))
            _finish(axes, target, 2.5 * reported.max())
        legend_above(panels[0])
        date_axis(panels[-1])


def _finish(axes: Axes, target: str, highest: float = np.inf) -> None:
    axes.set_title(_(TARGET_TITLES[target]))
    count_axis(axes, max(min(axes.get_ylim()[1], highest), 5))
