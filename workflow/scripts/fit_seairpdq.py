from job import Job, place_settings, run, shared_settings, write_blanks, write_step

from surto.inference.first_wave import Window, choose_window, fit_window, summarise_draws
from surto.series.disease import is_covid
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    profile, settings = Profile.load(job.input.profile), place_settings(job).seairpdq
    if not is_covid(shared_settings(job).disease, profile.layout):
        return write_blanks(job, "not_covid")
    window = choose_window(read_csv(job.input.series), profile.population, settings)
    if not isinstance(window, Window):
        return write_blanks(job, window)
    draws, notes = fit_window(window, settings.particles, settings.seed)
    write_csv(job.output.draws, draws)
    write_csv(job.output.window, window.table)
    write_csv(job.output.posterior, summarise_draws(draws))
    return write_step(job, "ok", notes, start=window.start.tolist())


run(main, globals())
