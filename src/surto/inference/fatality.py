"""Deaths per case."""

import pandas as pd

from surto.config.fitting import Fatality
from surto.notes import Note, note

PAPER_RATIO = 0.028  # Ramos (2021)
LEAST_DEATHS = 10


def fatality_ratio(series: pd.DataFrame, settings: Fatality) -> tuple[float, list[Note]]:
    """Recent deaths over the cases that came `lag_days` before them.

    The window doubles until it holds enough deaths to give a steady ratio.
    """
    if settings.ratio is not None:
        return settings.ratio, []
    deaths = series["deaths"]
    if deaths.isna().all():
        return PAPER_RATIO, [note("fatality_assumed", ratio=PAPER_RATIO)]
    cases = series["cases"].shift(settings.lag_days, fill_value=0)
    days = settings.window_days
    while True:
        whole = days >= len(series)
        died = float(deaths.iloc[-1] - (0 if whole else deaths.iloc[-1 - days]))
        fell_ill = float(cases.iloc[-1] - (0 if whole else cases.iloc[-1 - days]))
        if LEAST_DEATHS <= died < fell_ill:
            widened = [note("fatality_widened", days=min(days, len(series)))]
            return died / fell_ill, widened if days > settings.window_days else []
        if whole:
            # As if one more death had been seen at the paper's ratio, so that none is not zero.
            blended = (died + 1) / (max(fell_ill, died) + 1 / PAPER_RATIO)
            return blended, [note("fatality_blended", ratio=PAPER_RATIO)]
        days *= 2
