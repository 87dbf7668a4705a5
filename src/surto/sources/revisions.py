"""What a new release changed in the past."""

import pandas as pd


def describe_revisions(old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    """A line for each value column in which days common to both releases differ."""
    keys = ["place", "date"]
    new = new.assign(place=new["place"].astype("category"))
    old = old[old["place"].isin(new["place"].cat.categories)]
    old = old.assign(
        place=old["place"].astype("category").cat.set_categories(new["place"].cat.categories)
    )
    both = old.drop_duplicates(keys, keep="last").merge(
        new.drop_duplicates(keys, keep="last"), on=keys, suffixes=("_old", "")
    )
    lines = []
    for column in [name for name in new.columns if name in old and name not in keys]:
        change = (both[column] - both[f"{column}_old"]).abs()
        revised = both[change > 0]
        if len(revised):
            largest = both.iloc[change.argmax()]
            lines.append(
                f"{column} revised on {len(revised):,} past day(s) in "
                f"{revised['place'].nunique():,} place(s); most in {largest['place']} on "
                f"{largest['date']:%Y-%m-%d}, from {largest[f'{column}_old']:,.10g} to "
                f"{largest[column]:,.10g}"
            )
    return lines
