"""The error shown to users as one line, without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class SurtoError(Exception):
    """Bad input, or a failure outside the program. The message names the cause."""


def did_you_mean(wrong: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known word, or nothing when none is near."""
    nearest = get_close_matches(wrong.lower(), list(known), n=1, cutoff=0.6)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""
