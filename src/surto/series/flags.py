"""What cleaning did to a day: bits in arrays, and names joined by ';' in tables."""

from enum import IntFlag
from functools import cache

import pandas as pd


class Flag(IntFlag):
    GAP = 1
    SPIKE = 2
    DIP = 4
    REVISED = 8
    SPREAD = 16
    CONFLICT = 32
    BACKLOG = 64
    UNREPORTED = 128
    STOPPED = 256
    EARLY_SOURCE = 512


DEATHS_SHIFT = len(Flag)
BITS = {
    f"{prefix}{flag.name}".lower(): int(flag) << shift
    for prefix, shift in (("", 0), ("deaths_", DEATHS_SHIFT))
    for flag in Flag
}
CARRIED_FORWARD = Flag.UNREPORTED | Flag.STOPPED


@cache
def to_text(bits: int) -> str:
    return ";".join(name for name, bit in BITS.items() if bits & bit)


@cache
def to_bits(text: str) -> int:
    return sum(BITS[name] for name in text.split(";") if name)


def flagged(series: pd.DataFrame, flags: str) -> "pd.Series[bool]":
    """The days that carry any of these flags."""
    texts = [text for text in series["flag"].unique() if to_bits(text) & to_bits(flags)]
    return series["flag"].isin(texts)


def reported(series: pd.DataFrame) -> pd.DataFrame:
    """The series without its last days, if they only carry the total forward."""
    return series[~flagged(series, to_text(CARRIED_FORWARD))]
