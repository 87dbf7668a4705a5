"""Where each municipality is, for the map."""

from pathlib import Path

import numpy as np
import pandas as pd

from surto.config.data import Limits, Reading
from surto.sources.numbers import parse_numbers
from surto.sources.place import six_digit_code
from surto.sources.plain import read_plain

HEADERS = (
    ("code", "codigoibge", "codibge", "ibge", "codmun", "codigo", "geocode"),
    ("latitude", "lat"),
    ("longitude", "lon", "long", "lng"),
)
LARGEST_DEGREES = {"latitude": 90, "longitude": 180}


def read_coordinates(
    path: str | Path, reading: Reading, limits: Limits, where: str | None = None
) -> pd.DataFrame:
    """`code` of six digits, `latitude` and `longitude`. A later row wins."""
    table, (code, *axes) = read_plain(Path(path), HEADERS, reading, limits, where or str(path))
    codes, code_of_row = table.combine([code], _code)
    found = pd.DataFrame({"code": np.array(codes, str)[code_of_row]})
    for (name, largest), column in zip(LARGEST_DEGREES.items(), axes, strict=True):
        degrees = parse_numbers(table, column, Reading(), whole=False)
        if (beyond := np.abs(degrees) > largest).any():
            raise table.error(int(beyond.argmax()), f"a {name} is within {largest} degrees of zero")
        found[name] = degrees
    return found.dropna().drop_duplicates("code", keep="last")


def _code(text: str) -> str:
    if not six_digit_code(text):
        raise ValueError(f"'{text}' is not a municipality's code of 6 or 7 digits")
    return six_digit_code(text)
