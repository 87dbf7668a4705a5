"""What all figures share: size, colours, axes and the credit line."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from surto.files import replacing
from surto.report.formats import tick
from surto.report.language import _
from surto.report.words import SIMULATED, scenario_label
from surto.series.profile import Profile

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
BLUE, VERMILION, GREEN, ORANGE = COLOURS[:4]
INK, GREY, PALE = "#1c2430", "#66707d", "#c5ccd6"
WIDTH = 9.5
STYLE: dict[Any, Any] = {
    "font.size": 10,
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
CREDITS = {
    "ministry": "Cases: Ministry of Health.",
    "brasilio": "Cases: Brasil.IO, CC BY-SA 4.0.",
    "wcota": "Cases: W. Cota, CC BY-SA 4.0.",
    "infodengue": "Cases: InfoDengue.",
}


@dataclass(frozen=True)
class Byline:
    """Whose figure it is, and whose data."""

    subject: str
    credit: str = ""

    def with_covariates(self) -> "Byline":
        if self.credit == SIMULATED:
            return self
        return Byline(self.subject, f"{self.credit} Other data: as listed on the front page.")

    @classmethod
    def of(cls, profile: Profile) -> "Byline":
        return cls.of_data(profile.title, profile.layout, profile.simulated)

    @classmethod
    def of_data(cls, subject: str, layout: str, simulated: bool) -> "Byline":
        return cls(subject, SIMULATED if simulated else CREDITS.get(layout, ""))


@contextmanager
def canvas(path: str | Path, byline: Byline, title: str, height: float) -> Iterator[Figure]:
    """A figure that is saved as a PNG when the block ends."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
        figure.suptitle(f"{byline.subject}: {title}", x=0.008, ha="left", size=13, weight="bold")
        colour = VERMILION if byline.credit == SIMULATED else GREY
        figure.supxlabel(byline.credit, x=0.992, ha="right", size=8.5, color=colour)
        yield figure
        with replacing(path) as scratch:
            figure.savefig(scratch, format="png", dpi=130, metadata={"Software": None})


def draw_absence(path: str | Path, byline: Byline, reason: str) -> None:
    """Stands where there is nothing to draw."""
    with canvas(path, byline, "nothing to draw", 1.4) as figure:
        figure.text(0.5, 0.45, reason, ha="center", color=GREY)


def date_axis(axes: Axes, most_ticks: int = 9) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=most_ticks)  # type: ignore[no-untyped-call]
    formats = ["%Y", "%b", "%d", "%H:%M", "%H:%M", "%S"]
    zero_formats = ["", "%b\n%Y", "%b", "%d %b", "%H:%M", "%H:%M"]
    offsets = ["", "%Y", "%Y", "%Y", "%Y", "%Y"]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        dates.ConciseDateFormatter(locator, None, formats, offsets, zero_formats)  # type: ignore[no-untyped-call]
    )


def count_axis(axes: Axes, top: float | None = None) -> None:
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(tick))
    axes.set_ylim(0, top)


def percent_axis(axes: Axes, top: float | None = None) -> None:
    axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share:g}%"))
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
    axes.fill_between(rows["date"], low, high, color=BLUE, alpha=0.12, lw=0, label=label)
    highest = max(table[column].max(), also_shown, 1e-3)
    return count_axis(axes, 1.05 * max(highest, min(high.max(), 2 * highest)))
