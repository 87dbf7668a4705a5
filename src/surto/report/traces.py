"""The data in a drawn time chart, from which its table and its interactive twin are made."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

COLUMNS = ["panel", "series", "date", "value", "low", "high"]
DASHES = {"-": "solid", "--": "dash", "-.": "dashdot", ":": "dot"}
MARKERS = {"o": "circle", "x": "x", "D": "diamond"}
# Matplotlib keeps only the outline of a filled area.
FILLED: WeakKeyDictionary[Artist, dict[str, Any]] = WeakKeyDictionary()


def band(axes: Axes, days: Any, low: Any, high: Any, colour: str, alpha: float, label: str) -> None:
    drawn = axes.fill_between(days, low, high, color=colour, alpha=alpha, lw=0, label=label)
    FILLED[drawn] = {"colour": colour, "alpha": alpha, "date": days, "low": low, "high": high}


def bars(axes: Axes, days: Any, values: Any, colour: str, label: str) -> None:
    drawn = axes.fill_between(days, values, step="mid", color=colour, lw=0, label=label)
    FILLED[drawn] = {"colour": colour, "bars": True, "date": days, "value": values}


def panels_of(figure: Figure) -> list[dict[str, Any]]:
    """For each panel its title, range, level lines and labelled series, ready for JSON."""
    panels = []
    for axes in figure.axes:
        levels = [line for line in axes.lines if line.get_transform() == axes.get_yaxis_transform()]
        lines = [line for line in axes.lines if line.get_transform() == axes.transData]
        found = [(area, FILLED[area]) for area in axes.collections if area in FILLED]
        panels.append(
            {
                "title": axes.get_title("left"),
                "range": axes.get_ylim(),
                "levels": [
                    {"value": float(np.asarray(line.get_ydata())[0]), "label": _label(line)}
                    for line in levels
                ],
                "series": [
                    {"label": _label(artist), **_plain(series)}
                    for artist, series in [*found, *((line, _line(line)) for line in lines)]
                    if _label(artist)
                ],
            }
        )
    return panels


def table_of(panels: list[dict[str, Any]]) -> pd.DataFrame:
    tables = [
        pd.DataFrame({key: series[key] for key in COLUMNS if key in series}).assign(
            panel=panel["title"], series=series["label"]
        )
        for panel in panels
        for series in panel["series"]
    ]
    table = (pd.concat(tables) if tables else pd.DataFrame()).reindex(columns=COLUMNS)
    return table.astype(dict.fromkeys(COLUMNS[3:], float)).dropna(how="all", subset=COLUMNS[3:])


def _label(artist: Artist) -> str:
    label = str(artist.get_label())
    return "" if label.startswith("_") else label


def _line(line: Line2D) -> dict[str, Any]:
    return {
        "colour": to_hex(line.get_color()),
        "width": line.get_linewidth(),
        "dash": DASHES.get(str(line.get_linestyle())),
        "marker": MARKERS.get(str(line.get_marker())),
        "date": line.get_xdata(),
        "value": line.get_ydata(),
    }


def _plain(series: dict[str, Any]) -> dict[str, Any]:
    numbers = {
        key: [None if np.isnan(x) else round(x, 3) for x in np.asarray(series[key], float).tolist()]
        for key in COLUMNS[3:]
        if key in series
    }
    return (
        series | numbers | {"date": pd.DatetimeIndex(series["date"]).strftime("%Y-%m-%d").tolist()}
    )
