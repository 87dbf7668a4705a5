from job import Job, place_settings, read_step, shared_settings, write_blanks, write_step

from reader import run

from surto.notes import note
from surto.policy.distancing import best_adherence, outbreak_of, sweep_adherence, telling_curves
from surto.report.canvas import Byline
from surto.report.language import _
from surto.report.measure_figures import draw_distancing
from surto.series.disease import is_covid
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    profile, settings = Profile.load(job.input.profile), place_settings(job).distancing
    if not is_covid(shared_settings(job).disease, profile.layout):
        return write_blanks(job, "not_covid")
    if profile.population is None:
        return write_blanks(job, "no_population")
    status = read_step(job, "identified")["status"]
    smoothed = read_csv(job.input.smoothed)["smoothed_cases"].to_numpy(float)
    outbreak = outbreak_of(
        smoothed if status == "ok" else smoothed[:0], profile.population, settings
    )
    if outbreak is None:
        return write_blanks(job, "too_few_cases" if status == "ok" else status)
    sweep = sweep_adherence(outbreak, settings.durations)
    best = best_adherence(sweep)
    write_csv(job.output.best, best)
    write_csv(job.output.sweep, sweep)
    by_adherence, window = telling_curves(outbreak, best)
    curves = {
        _("{share:.0%} adherence", share=share): curve for share, curve in by_adherence.items()
    }
    draw_distancing(job.output.figure, Byline.of(profile), curves, window, sweep)
    return write_step(
        job,
        "ok",
        [note("not_growing")] if outbreak.reproduction_number <= 1 else [],
        beta=outbreak.beta,
        start_day=outbreak.first_day,
        free_peak=sweep["peak"].iloc[0],
        best=best.to_dict("records"),
    )


run(main, globals())
