from job import Job, run

import pandas as pd

from surto.forecast.outlook import NEXT_WEEK
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    summary = pd.concat(map(read_csv, job.input.states)).sort_values("place")
    ahead = read_csv(job.input.next_week).rename(columns=NEXT_WEEK)
    write_csv(job.output[0], summary.merge(ahead, how="left", on="place"))


run(main, globals())
