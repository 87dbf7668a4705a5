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
    cases = series["cases"].shift(settings.lag_days, fill_value=0)
    days = settings.window_days
    while not deaths.isna().all():
        whole = days >= len(series)
        died = deaths.iloc[-1] - (0 if whole else deaths.iloc[-1 - days])
        fell_ill = cases.iloc[-1] - (0 if whole else cases.iloc[-1 - days])
        # With no death among many cases, a low ratio is what the data say.
        telling = died >= LEAST_DEATHS or (whole and fell_ill * PAPER_RATIO >= LEAST_DEATHS)
        if telling and fell_ill > died:
            widened = [note("fatality_widened", days=min(days, len(series)))]
            return float(died / fell_ill), widened if days > settings.window_days else []
        if whole:
            break
        days *= 2
    return PAPER_RATIO, [note("fatality_assumed", ratio=PAPER_RATIO)]
