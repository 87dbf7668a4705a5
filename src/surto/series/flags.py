"""Reading the flags of a cleaned series."""

import pandas as pd


def flagged(series: pd.DataFrame, *flags: str) -> "pd.Series[bool]":
    """The days that carry any of these flags."""
    return series["flag"].map(lambda text: not set(flags).isdisjoint(text.split(";"))).astype(bool)


def reported(series: pd.DataFrame) -> pd.DataFrame:
    """The series without its last days, if they only carry the total forward."""
    return series[~flagged(series, "unreported", "stopped")]
