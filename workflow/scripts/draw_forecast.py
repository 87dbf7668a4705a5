from job import Job, read_step

from reader import run

from surto.report.canvas import Byline, Chart, draw_absence
from surto.report.forecast_figures import draw_forecast, draw_past_forecasts, draw_rt
from surto.report.words import STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline = Byline.of(Profile.load(job.input.profile))
    if len(rt := read_csv(job.input.rt)):
        draw_rt(Chart(job.output.rt), byline, rt)
    else:
        draw_absence(Chart(job.output.rt), byline, STATUSES[read_step(job, "rt")["status"]])
    if len(forecast := read_csv(job.input.forecast)):
        draw_forecast(Chart(job.output.forecast), byline, forecast, read_csv(job.input.weekly))
    else:
        draw_absence(Chart(job.output.forecast), byline, STATUSES["too_few_days"])
    if len(past := read_csv(job.input.past)):
        draw_past_forecasts(Chart(job.output.past_forecasts), byline, past)
    else:
        draw_absence(Chart(job.output.past_forecasts), byline, STATUSES["too_few_days"])


run(main, globals())
