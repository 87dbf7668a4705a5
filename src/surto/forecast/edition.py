"""When the pool is due to be fitted again."""

import hashlib

from surto.forecast.weeks import last_complete_week, saturday
from surto.sources.dataset import Dataset


def edition(cases: Dataset) -> dict[str, str]:
    """Changes with a new complete week or other places, and not when a count is revised."""
    dates = cases.rows["date"]
    places = cases.places[["place", "state"]].to_csv(index=False)
    return {
        "first_week": str(saturday(last_complete_week(dates.min()))),
        "last_week": str(saturday(last_complete_week(dates.max()))),
        "places": hashlib.sha256(places.encode()).hexdigest(),
    }
