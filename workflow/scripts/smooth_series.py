from job import Job, place_settings, run, write_step

from surto.series.window import smooth_series
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    smoothed = smooth_series(read_csv(job.input.series), place_settings(job).smoothing)
    write_csv(job.output.table, smoothed.table)
    write_step(job, smoothed.status, smoothed.notes, opens_on_backlog=smoothed.opens_on_backlog)


run(main, globals())
