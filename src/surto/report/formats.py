"""Numbers as people read them, in their language."""

import math

from surto.report.language import _, local_number

MISSING = "–"


def whole(value: float | None) -> str:
    return MISSING if value is None or math.isnan(value) else local_number(f"{round(value):,}")


def rough(value: float) -> str:
    """Three significant figures at most: a projection has no more."""
    if math.isnan(value):
        return MISSING
    rounded = float(f"{value:.3g}")
    if abs(rounded) >= 1e9:
        return _("{number:,g} billion", number=rounded / 1e9)
    if abs(rounded) >= 1e6:
        return _("{number:g} million", number=rounded / 1e6)
    return local_number(f"{round(value, 1):g}") if 0.05 <= abs(value) < 10 else whole(rounded)


def reais(value: float) -> str:
    if math.isnan(value):
        return MISSING
    text = f"{'−' if value <= -0.05 else ''}R$ {rough(abs(value))}"
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def decimal(value: float | None, places: int = 2) -> str:
    return MISSING if value is None or math.isnan(value) else local_number(f"{value:.{places}f}")


def percent(share: float, places: int = 0) -> str:
    if math.isnan(share):
        return MISSING
    least = 10.0 ** -(places + 2)
    if 0 < share < least:
        return _("under {share}", share=percent(least, places))
    if 1 - least < share < 1:
        return _("over {share}", share=percent(1 - least, places))
    return local_number(f"{share:.{places}%}")


def significant(value: float) -> str:
    """A figure of any size, to four digits or to the unit."""
    if math.isinf(value):
        return _("never")
    return whole(value) if math.isnan(value) or abs(value) >= 1000 else local_number(f"{value:.4g}")


def tick(value: float, position: object = None) -> str:
    if abs(value) >= 1e9:
        return _("{number:,g} bn", number=value / 1e9)
    if abs(value) >= 1e6:
        return _("{number:g} M", number=value / 1e6)
    return local_number(f"{round(value, 10) + 0:,g}")
