"""Reading the flags of a cleaned series."""

import pandas as pd


def flagged(series: pd.DataFrame, *flags: str) -> "pd.Series[bool]":
    """The days that carry any of these flags."""
    texts = [text for text in series["flag"].unique() if set(flags) & set(text.split(";"))]
    return series["flag"].isin(texts)


def reported(series: pd.DataFrame) -> pd.DataFrame:
    """The series without its last days, if they only carry the total forward."""
    return series[~flagged(series, "unreported", "stopped")]
