from job import Job, read_step

from reader import run

from surto.report.canvas import Byline, Chart, draw_absence
from surto.report.fit_figures import draw_fit, draw_parameters
from surto.report.forecast_figures import draw_forecast, draw_past_forecasts, draw_rt
from surto.report.words import STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline, output = Byline.of(Profile.load(job.input.profile)), job.output
    series, fit, rt, forecast, past, covariates, weekly = (
        read_csv(job.input[name])
        for name in ("series", "identified", "rt", "forecast", "past", "covariates", "weekly")
    )
    unfitted, no_rt = (STATUSES[read_step(job, step)["status"]] for step in ("identified", "rt"))
    if len(series) > 2:
        draw_fit(Chart(output.fit), byline, series, fit)
    else:
        draw_absence(Chart(output.fit), byline, unfitted)
    if len(fit):
        draw_parameters(output.parameters, byline, fit, covariates)
    else:
        draw_absence(output.parameters, byline, unfitted)
    if len(rt):
        draw_rt(Chart(output.rt), byline, rt)
    else:
        draw_absence(Chart(output.rt), byline, no_rt)
    if len(forecast):
        draw_forecast(Chart(output.forecast), byline, forecast, weekly)
    else:
        draw_absence(Chart(output.forecast), byline, STATUSES["too_few_days"])
    if len(past):
        draw_past_forecasts(Chart(output.past_forecasts), byline, past)
    else:
        draw_absence(Chart(output.past_forecasts), byline, STATUSES["too_few_days"])


run(main, globals())
