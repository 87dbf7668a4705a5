from job import Job, place_settings, read_step, write_blanks, write_step

import numpy as np
from reader import run

from surto.policy.relaxation import relax
from surto.report.canvas import Byline
from surto.report.relaxation_figures import draw_posterior, draw_relaxation
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    fit, settings = read_step(job, "seairpdq_fit"), place_settings(job).seairpdq
    if fit["status"] != "ok":
        return write_blanks(job, fit["status"])
    draws, window = read_csv(job.input.draws), read_csv(job.input.window)
    first_day, last_day = window["date"].iloc[[0, -1]]
    days = len(window) - 1 + settings.days_ahead
    relaxed = relax(draws, np.array(fit["start"]), first_day, days, settings.relaxations)
    write_csv(job.output.outcomes, relaxed.outcomes)
    write_csv(job.output.bands, relaxed.bands)
    write_csv(job.output.last_day, relaxed.last_day)
    byline = Byline.of(Profile.load(job.input.profile))
    draw_relaxation(job.output.figure, byline, relaxed, window)
    draw_posterior(job.output.pair_plot, byline, draws)
    return write_step(
        job,
        "ok",
        fit["notes"],
        first_day=first_day.date(),
        last_day=last_day.date(),
        days_ahead=settings.days_ahead,
        outcomes=relaxed.outcomes.to_dict("records"),
        posterior=read_csv(job.input.posterior).to_dict("records"),
    )


run(main, globals())
