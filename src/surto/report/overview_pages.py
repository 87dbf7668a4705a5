"""The pages about many places: the front page and the atlas."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import pandas as pd

from surto.report import maps
from surto.report.rendering import render
from surto.sources.store import Record


def index_page(
    summary: pd.DataFrame,
    weekly_cases: Sequence[Sequence[float]],
    states: pd.DataFrame,
    cities: pd.DataFrame | None,
    sources: Mapping[str, Record | None],
    linked: Sequence[str],
) -> str:
    """`cities` is the atlas, if built. `linked` names the other pages that there are."""
    places = [
        place | {"shade": maps.shade(place), "sparkline": maps.sparkline(weeks)}
        for place, weeks in zip(summary.to_dict("records"), weekly_cases, strict=True)
    ]
    return render(
        "index.html",
        simulated=bool(summary["simulated"].any()),
        places=_most_urgent_first(places),
        tiles=maps.tiles(states) if len(states) else [],
        points=None if cities is None else maps.points(cities.dropna(subset="latitude")),
        last_day=summary["last_report"].max(),
        sources=sources,
        fetched={
            name: datetime.fromisoformat(record.time).replace(tzinfo=None)
            for name, record in sources.items()
            if record
        },
        linked=linked,
    )


def atlas_page(atlas: pd.DataFrame) -> str:
    places = [place | {"shade": maps.shade(place)} for place in atlas.to_dict("records")]
    return render(
        "atlas.html",
        "../",
        simulated=bool(atlas["simulated"].any()),
        places=_most_urgent_first(places),
        points=maps.points(atlas.dropna(subset="latitude")),
    )


def _most_urgent_first(places: list[dict[Any, Any]]) -> list[dict[Any, Any]]:
    return sorted(
        places, key=lambda place: -place["chance_of_growth"] if place["status"] == "ok" else 1
    )
