"""Numbers as people read them."""

import math
from datetime import date

MISSING = "–"


def whole(value: float | None) -> str:
    if value is None or math.isnan(value):
        return MISSING
    return f"{round(value):,}".replace("-", "−")


def rough(value: float) -> str:
    """Three significant figures at most: a projection has no more."""
    if math.isnan(value):
        return MISSING
    rounded = float(f"{value:.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(rounded) >= size:
            return f"{rounded / size:,g} {word}".replace("-", "−")
    if 0.05 <= abs(value) < 10:
        return f"{round(value, 1):g}".replace("-", "−")
    return whole(rounded)


def reais(value: float) -> str:
    if math.isnan(value):
        return MISSING
    return f"{'−' if value <= -0.05 else ''}R$ {rough(abs(value))}"


def decimal(value: float | None, places: int = 2) -> str:
    return MISSING if value is None or math.isnan(value) else f"{value:.{places}f}"


def percent(share: float, places: int = 0) -> str:
    if math.isnan(share):
        return MISSING
    least = 10.0 ** -(places + 2)
    return f"under {least:.{places}%}" if 0 < share < least else f"{share:.{places}%}"


def long_date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def significant(value: float) -> str:
    """A figure of any size, to four digits or to the unit."""
    if math.isinf(value):
        return "never"
    return whole(value) if math.isnan(value) or abs(value) >= 1000 else f"{value:.4g}"


def tick(value: float, position: object = None) -> str:
    for size, suffix in ((1e9, " bn"), (1e6, " M")):
        if abs(value) >= size:
            return f"{value / size:,g}{suffix}".replace("-", "−")
    return f"{value + 0:,g}".replace("-", "−")
