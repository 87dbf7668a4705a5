from job import Job, run

import pandas as pd

from surto.files import read_json
from surto.report.summary import Findings, summarise
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    places = (
        Findings(
            Profile.load(profile),
            read_csv(job.input.series[index]),
            read_csv(job.input.identified[index]),
            read_csv(job.input.forecasts[index]),
            {name: read_json(job.input[f"{name}_steps"][index]) for name in job.params.steps},
        )
        for index, profile in enumerate(job.input.profiles)
    )
    write_csv(job.output[0], pd.DataFrame(map(summarise, places)))


run(main, globals())
