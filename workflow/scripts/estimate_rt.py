from job import Job, place_settings, run, shared_settings, write_step

from surto.inference.rt import estimate_rt
from surto.notes import note
from surto.series.disease import disease_title, is_assumed, timing
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    layout, disease = Profile.load(job.input.profile).layout, shared_settings(job).disease
    assumed = timing(disease, place_settings(job).rt, layout)
    estimate = estimate_rt(read_csv(job.input.series), assumed)
    write_csv(job.output.table, estimate.table)
    notes = [note("disease_assumed")] * is_assumed(disease, layout)
    facts = {"timing": vars(assumed), "disease": disease_title(disease, layout)}
    write_step(job, estimate.status, notes, latest=estimate.latest(), **facts)


run(main, globals())
