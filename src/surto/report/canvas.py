"""What all figures share: size, colours, axes and the credit line."""

import json
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from surto.files import replacing, write_text
from surto.report.formats import tick
from surto.report.language import _, local_date
from surto.report.traces import band, panels_of, table_of
from surto.report.words import SIMULATED, credit, place_name, scenario_label
from surto.series.profile import Profile
from surto.tables import write_csv

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
BLUE, VERMILION, GREEN, ORANGE = COLOURS[:4]
INK, GREY, PALE = "#1c2430", "#66707d", "#c5ccd6"
WIDTH = 9.5
EPOCH = date(1970, 1, 1)  # of Matplotlib's day numbers
STYLE: dict[Any, Any] = {
    "font.size": 10,
    "svg.hashsalt": "surto",  # the same figure gives the same file
    "svg.fonttype": "none",
    "text.color": INK,
    "text.parse_math": False,  # 'R$' is money, and names are text
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": PALE,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.labelcolor": GREY,
    "axes.xmargin": 0.01,
    "grid.color": "#e8ebef",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.8,
}


@dataclass(frozen=True)
class Byline:
    """Whose figure it is, and whose data."""

    subject: str
    credit: str = ""

    def with_covariates(self) -> "Byline":
        if self.credit == _(SIMULATED):
            return self
        others = _("Other data: as listed on the front page.")
        return Byline(self.subject, f"{self.credit} {others}")

    @classmethod
    def of(cls, profile: Profile) -> "Byline":
        return cls(place_name(profile.title), credit(profile.layout, profile.simulated))


class Chart(str):
    """The path of a main time chart's PNG. It gets an SVG, a CSV and a JSON file beside it."""


@contextmanager
def canvas(path: str | Path, byline: Byline, title: str, height: float) -> Iterator[Figure]:
    """A figure that is saved when the block ends."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
        figure.suptitle(f"{byline.subject}: {title}", x=0.008, ha="left", size=13, weight="bold")
        colour = VERMILION if byline.credit == _(SIMULATED) else GREY
        figure.supxlabel(byline.credit, x=0.992, ha="right", size=8.5, color=colour)
        yield figure
        for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
            if type(axis.get_major_formatter()) is ticker.ScalarFormatter:
                axis.set_major_formatter(ticker.FuncFormatter(tick))
        # Laid out once: left alone, each save would draw everything twice.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        figure.set_layout_engine(None)
        with replacing(path) as scratch:
            figure.savefig(scratch, format="png", dpi=130, metadata={"Software": None})
        if isinstance(path, Chart):
            _save_beside(Path(path), figure)


def _save_beside(picture: Path, figure: Figure) -> None:
    with replacing(picture.with_suffix(".svg")) as scratch:
        figure.savefig(scratch, format="svg", metadata={"Date": None, "Creator": None})
    panels = panels_of(figure)
    write_csv(picture.with_suffix(".csv"), table_of(panels))
    write_text(picture.with_suffix(".json"), json.dumps(panels))


def draw_absence(path: str | Path, byline: Byline, reason: str) -> None:
    """Stands where there is nothing to draw. `reason` is one of the fixed words."""
    with canvas(path, byline, _("nothing to draw"), 1.4) as figure:
        figure.text(0.5, 0.45, _(reason), ha="center", color=GREY)


class LocalDates(ticker.Formatter):
    """As little as tells the ticks apart, with the year where it changes."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Any) -> list[str]:
        days = [EPOCH + timedelta(round(value)) for value in values]
        if all((day.day, day.month) == (1, 1) for day in days):
            return [str(day.year) for day in days]
        pattern = "MMM" if all(day.day == 1 for day in days) else "d MMM"
        return [
            local_date(day, pattern) + (f"\n{day.year}" if day.year != before.year else "")
            for day, before in zip(days, [date.min, *days], strict=False)
        ]


def date_axis(axes: Axes, most_ticks: int = 9) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=most_ticks)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(LocalDates())


def count_axis(axes: Axes, top: float | None = None) -> None:
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(tick))
    axes.set_ylim(0, top)


def percent_axis(axes: Axes, top: float | None = None) -> None:
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda share, at: f"{tick(100 * share)}%"))
    axes.set_ylim(0, top)


def legend_beside(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def legend_above(axes: Axes) -> None:
    """On the title's line, where it can hide no data."""
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0, columnspacing=1)


def scenario_lines(axes: Axes, table: pd.DataFrame, column: str, also_shown: float) -> None:
    """A line for each scenario, and the first one's band, which may run off the top."""
    styles = zip(cycle(COLOURS), cycle(["-", "--", "-", "--", "-.", (0, (1, 1)), "-"]))
    groups = list(table.groupby("scenario", sort=False))
    for (name, rows), (colour, dashes) in zip(groups, styles, strict=False):
        label = textwrap.fill(scenario_label(str(name)), 28)
        axes.plot(rows["date"], rows[column], color=colour, ls=dashes, label=label)
    if f"{column}_low" not in table:
        return count_axis(axes)
    name, rows = groups[0]
    low, high = rows[f"{column}_low"], rows[f"{column}_high"]
    label = textwrap.fill(_("95% range of “{scenario}”", scenario=scenario_label(str(name))), 28)
    band(axes, rows["date"], low, high, BLUE, 0.12, label)
    highest = max(table[column].max(), also_shown, 1e-3)
    return count_axis(axes, 1.05 * max(highest, min(high.max(), 2 * highest)))
