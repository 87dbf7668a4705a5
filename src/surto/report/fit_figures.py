"""Figures of the data and of MdSIR's fit."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from surto.report.axes import count_axis, date_axis, legend_above, percent_axis
from surto.report.canvas import Byline, canvas
from surto.report.language import _
from surto.report.style import BLUE, GREY, INK, ORANGE, PALE, VERMILION
from surto.report.traces import bars
from surto.series.flags import flagged, reported


def draw_fit(path: str | Path, byline: Byline, series: pd.DataFrame, fit: pd.DataFrame) -> None:
    """The data, with the smoothing and the fit if there are any."""
    series = reported(series)
    has_deaths = bool(series["deaths"].notna().any())
    with canvas(path, byline, _("reported cases and the fitted model"), 7.2) as figure:
        ratios = [3, 2, 2][: 2 + has_deaths]
        panels = figure.subplots(len(ratios), sharex=True, height_ratios=ratios)
        daily, total = panels[:2]
        counted = series[~flagged(series, "backlog")]
        bars(daily, counted["date"], counted["new_cases"], PALE, _("Reported"))
        bars(total, series["date"], series["cases"], PALE, _("Reported"))
        if len(fit):
            for axes, shape in ((daily, pd.Series.diff), (total, pd.Series.copy)):
                smoothed, fitted = (shape(fit[name]) for name in ("smoothed_cases", "fitted_cases"))
                if axes is daily:  # the step between the two fits is not a day's cases
                    fitted = fitted.mask(
                        (fit["flag"] == "early") & (fit["flag"].shift(-1) != "early")
                    )
                axes.plot(fit["date"], smoothed, color=BLUE, lw=2.4, label=_("Smoothed"))
                axes.plot(fit["date"], fitted, color=ORANGE, lw=1.1, ls="--", label="MdSIR")
        _scale(daily, counted, "new_cases", _("New cases a day"))
        total.set_title(_("Cases in all"))
        count_axis(total, max(series["cases"].max() * 1.05, 1))
        legend_above(daily)
        if has_deaths:
            bars(panels[2], counted["date"], counted["new_deaths"], PALE, _("Reported"))
            mean = counted["new_deaths"].rolling(7).mean()
            panels[2].plot(counted["date"], mean, color=INK, lw=1.3, label=_("7-day mean"))
            _scale(panels[2], counted, "new_deaths", _("Deaths a day"))
            legend_above(panels[2])
        date_axis(panels[-1])


def _scale(axes: Axes, series: pd.DataFrame, column: str, title: str) -> None:
    """Keep one huge batch from flattening everything else."""
    highest = np.nan_to_num(series[column].max())
    top = max(min(1.05 * highest, 3 * series[column].rolling(7, min_periods=1).mean().max()), 5)
    axes.set_title(
        _("{title} (highest: {count:,.0f})", title=title, count=highest) if highest > top else title
    )
    count_axis(axes, top)


def draw_parameters(
    path: str | Path, byline: Byline, fit: pd.DataFrame, covariates: pd.DataFrame
) -> None:
    with canvas(path, byline.with_covariates(), _("MdSIR's parameters, day by day"), 8.2) as figure:
        panels = figure.subplots(4, sharex=True, height_ratios=[3, 2.2, 1.4, 1.4])
        growth, circulation, r0, quarantine = panels
        days, shown = fit["date"], fit["r_eff_susceptible"]
        growth.axhline(1, color=INK, lw=0.8)
        paper = fit["r_eff"].where(shown.notna())
        growth.plot(days, paper, color=GREY, lw=1, ls="--", label=_("R_eff, ignoring immunity"))
        growth.plot(days, shown, color=BLUE, label="R_eff S/N")
        growth.fill_between(days, 1, shown, where=shown > 1, color=VERMILION, alpha=0.25, lw=0)
        growth.set_title(_("Reproduction number"))
        legend_above(growth)

        circulation.plot(days, fit["p"], color=BLUE, label=_("Identified"))
        known = covariates[covariates["date"].between(days.iloc[0], days.iloc[-1])]
        if known["isolation_measured"].any():
            measured = (1 - known["isolation"]).where(known["isolation_measured"])
            weekly = measured.rolling(7, center=True, min_periods=4).mean()
            circulation.plot(known["date"], weekly, color=ORANGE, label=_("Measured, 7-day mean"))
        circulation.set_title(_("p: people circulating"))
        percent_axis(circulation, 1.05)
        legend_above(circulation)

        for axes, column, title in (
            (r0, "r0", _("R0: transmission with everyone circulating")),
            (quarantine, "k", _("k: share of the infectious quarantined a day")),
        ):
            axes.plot(days, fit[column], color=BLUE)
            axes.set_title(title)
            axes.set_ylim(0, max(fit[column].max() * 1.25, 0.01))
        percent_axis(quarantine)
        early = days[fit["flag"] == "early"]
        for axes in panels:
            axes.axvspan(early.iloc[0], early.iloc[-1], color=PALE, alpha=0.4, lw=0)
        unreached = days[fit["flag"] == "out_of_reach"]
        growth.plot(unreached, shown[unreached.index], "x", color=VERMILION, ms=3)
        date_axis(quarantine)
