"""A figure with its title and credit line, and the files it is saved as."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib import ticker
from matplotlib.figure import Figure

from surto.files import replacing, write_text
from surto.report.formats import tick
from surto.report.language import _
from surto.report.style import GREY, STYLE, VERMILION
from surto.report.traces import panels_of, table_of
from surto.report.words import SIMULATED, credit, place_name
from surto.series.profile import Profile
from surto.tables import write_csv

WIDTH = 9.5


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
        if figure.axes and (engine := figure.get_layout_engine()):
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
