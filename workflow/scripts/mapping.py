"""What the scripts that draw maps share."""

from job import Job, shared_settings

import pandas as pd

from surto.files import read_json
from surto.sources.coordinates import read_coordinates
from surto.tables import read_csv, read_summary


def located_atlas(job: Job) -> pd.DataFrame:
    """The atlas's summary, with the coordinates of those places that have any."""
    atlas, config = read_summary(job.input.atlas), shared_settings(job)
    paths = [read_json(receipt)["path"] for receipt in job.input.coordinates]
    if not any(paths):
        return atlas.assign(latitude=float("nan"))
    coded = atlas.merge(read_csv(job.input.catalogue)[["place", "code"]])
    return coded.merge(read_coordinates(paths[0], config.reading, config.limits), how="left")
