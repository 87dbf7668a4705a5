from job import Job, read_step

from reader import run

from surto.report.canvas import Byline, Chart, draw_absence
from surto.report.fit_figures import draw_fit, draw_parameters
from surto.report.words import STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline = Byline.of(Profile.load(job.input.profile))
    series, fit = read_csv(job.input.series), read_csv(job.input.identified)
    reason = STATUSES[read_step(job, "identified")["status"]]
    if len(series) > 2:
        draw_fit(Chart(job.output.fit), byline, series, fit)
    else:
        draw_absence(Chart(job.output.fit), byline, reason)
    if len(fit):
        draw_parameters(job.output.parameters, byline, fit, read_csv(job.input.covariates))
    else:
        draw_absence(job.output.parameters, byline, reason)


run(main, globals())
