"""Figures of the barrier model and of the discrete SEIR model."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from surto.arrays import Floats
from surto.report.axes import legend_beside, percent_axis
from surto.report.canvas import Byline, canvas
from surto.report.language import _
from surto.report.style import COLOURS, INK, PALE
from surto.report.words import measure_label

VISIBLE = 0.01  # of the highest peak


def draw_curves(axes: Axes, curves: dict[str, Floats], title: str) -> None:
    """Shares of a population by day, for as long as any of them can be seen."""
    top = max(curve.max() for curve in curves.values())
    end = max(np.flatnonzero(curve >= VISIBLE * top)[-1:].sum() for curve in curves.values())
    styles = zip(cycle([INK, *COLOURS]), cycle(["-", "--", "-.", "-", ":"]))
    for (label, curve), (colour, dashes) in zip(curves.items(), styles, strict=False):
        axes.plot(curve[: end + 10], color=colour, ls=dashes, label=label)
    axes.set(title=title, xlabel=_("Day"))
    percent_axis(axes)
    axes.legend()


def draw_barriers(path: str | Path, byline: Byline, curves: pd.DataFrame) -> None:
    labels = [measure_label(*pair) for pair in zip(curves["measure"], curves["level"], strict=True)]
    by_label = curves["prevalence"].groupby(np.array(labels), sort=False)
    with canvas(path, byline, _("a barrier, or distancing?"), 4.2) as figure:
        axes = figure.subplots()
        title = _("Infectious residents, in an outbreak that starts next door")
        draw_curves(axes, {str(label): rows.to_numpy() for label, rows in by_label}, title)
        legend_beside(axes)


def draw_distancing(
    path: str | Path, byline: Byline, curves: dict[str, Floats], days: range, sweep: pd.DataFrame
) -> None:
    with canvas(path, byline, _("how strict should distancing be?"), 6.8) as figure:
        panels = figure.subplot_mosaic([["curves", "curves"], ["peak", "final_size"]])
        draw_curves(
            panels["curves"], curves, _("Infectious people; distancing holds in the grey band")
        )
        panels["curves"].axvspan(days.start, days.stop, color=PALE, alpha=0.4, lw=0)
        for aim, title in (
            ("peak", _("Peak; dots mark the best")),
            ("final_size", _("Infected in the end")),
        ):
            axes = panels[aim]
            for (duration, rows), colour in zip(
                sweep.groupby("duration"), cycle(COLOURS), strict=False
            ):
                axes.plot(
                    100 * rows["adherence"],
                    rows[aim],
                    color=colour,
                    label=_("{days} days", days=duration),
                )
                best = rows.iloc[rows[aim].argmin()]
                axes.plot(100 * best["adherence"], best[aim], "o", color=colour)
            axes.set(title=title, xlabel=_("Adherence: contacts cut, %"))
            percent_axis(axes, 1.1 * sweep[aim].max())
        panels["final_size"].legend()
