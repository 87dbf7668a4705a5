from job import Job, place_settings, run, shared_settings, write_step

from surto.inference.rt import estimate_rt
from surto.series.disease import timing
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    layout = Profile.load(job.input.profile).layout
    assumed = timing(shared_settings(job).disease, place_settings(job).rt, layout)
    estimate = estimate_rt(read_csv(job.input.series), assumed)
    write_csv(job.output.table, estimate.table)
    write_step(job, estimate.status, [], latest=estimate.latest(), timing=vars(assumed))


run(main, globals())
