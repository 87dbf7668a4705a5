"""Small invented series."""

import numpy as np
import pandas as pd

from surto.series.clean import clean_series


def rows(totals, deaths=np.nan, start="2021-01-01"):
    dates = pd.date_range(start, periods=len(totals))
    return pd.DataFrame({"date": dates, "cases": np.array(totals, float), "deaths": deaths})


def series_of(daily, **more):
    return clean_series(rows(np.cumsum(daily), **more))


def own_table(days=60, places=("Alfa/RS", "Beta/RS")):
    """CSV text of steadily growing towns."""
    lines = ["data,municipio,casos_acumulados,obitos_acumulados,populacao"]
    for size, place in enumerate(places, 1):
        totals = np.cumsum(np.round(20 * size * np.exp(0.02 * np.arange(days)))).astype(int)
        for day, total in zip(pd.date_range("2021-01-01", periods=days), totals, strict=True):
            lines.append(f"{day:%Y-%m-%d},{place},{total},{total // 50},{200000 * size}")
    return "\n".join(lines) + "\n"
