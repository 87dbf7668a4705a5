from job import Job, run, write_step

from surto.series.covariates import build_covariates
from surto.series.profile import Profile
from surto.sources.dataset import load_dataset
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    populations = Profile.load(job.input.profile).populations
    isolation, mobility, vaccination = (
        load_dataset(job.input.get(name), only=list(populations))
        for name in ("isolation", "mobility", "vaccination")
    )
    dates = read_csv(job.input.series)["date"]
    table, notes = build_covariates(dates, [isolation, mobility], vaccination, populations)
    write_csv(job.output.table, table)
    write_step(job, "ok", notes)


run(main, globals())
