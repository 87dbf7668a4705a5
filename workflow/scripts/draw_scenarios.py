from job import Job, read_step

from reader import run

from surto.report.canvas import Byline, Chart, draw_absence
from surto.report.scenario_figures import draw_circulation, draw_scenarios, draw_transmission
from surto.report.words import STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline = Byline.of(Profile.load(job.input.profile))
    series, hindsight = read_csv(job.input.series), read_csv(job.input.hindsight)
    if (status := read_step(job, "transmission")["status"]) == "ok":
        scenarios = read_csv(job.input.scenarios)
        draw_scenarios(Chart(job.output.scenarios), byline, series, scenarios, hindsight)
        draw_transmission(job.output.transmission, byline, read_csv(job.input.transmission))
    else:
        for path in (Chart(job.output.scenarios), job.output.transmission):
            draw_absence(path, byline, STATUSES[status])
    if (status := read_step(job, "circulation")["status"]) == "ok":
        projected = read_csv(job.input.circulation)
        draw_circulation(job.output.circulation, byline, series, projected, hindsight)
    else:
        draw_absence(job.output.circulation, byline, STATUSES[status])


run(main, globals())
