"""The reader's language. A job sets it once, and all text, numbers and dates pass through here."""

import re
from contextlib import suppress
from contextvars import ContextVar
from datetime import date
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

from babel.dates import format_date
from babel.messages.pofile import read_po

CATALOGUES = Path(__file__).parent / "locale"
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
DECIMAL_COMMA = str.maketrans(".,", ",.")

language: ContextVar[str] = ContextVar("language", default="en")


def locale() -> str:
    return language.get().replace("-", "_")


def _(text: str, **values: object) -> str:
    """`text` in the reader's language, with `values` filled in as `str.format` does."""
    return _Local().format(translated(text), **values) if values else translated(text)


def translated(text: str) -> str:
    return text if language.get() == "en" else _catalogue(locale()).get(text, text)


def local_number(digits: str) -> str:
    """From English digits, such as '-1,234.5'."""
    return (digits if language.get() == "en" else digits.translate(DECIMAL_COMMA)).replace("-", "−")


def local_date(day: date, pattern: str = "d MMM y") -> str:
    return format_date(day, pattern, locale()).replace(".", "")


class _Local(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, int | float):
            return local_number(format(value, format_spec))
        if isinstance(value, str) and ISO_DATE.fullmatch(value):
            with suppress(ValueError):
                value = date.fromisoformat(value)
        return local_date(value) if isinstance(value, date) else format(value, format_spec)


@cache
def _catalogue(name: str) -> dict[str, str]:
    with (CATALOGUES / f"{name}.po").open("rb") as file:
        return {str(message.id): str(message.string) for message in read_po(file) if message.id}
