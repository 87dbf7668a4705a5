from job import Job, place_settings, read_step

from reader import run

from surto.report.canvas import Byline, Chart, draw_absence
from surto.report.decision_figures import draw_beds, draw_tornado
from surto.report.scenario_figures import draw_costs
from surto.report.words import NO_COMPARISON, STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline = Byline.of(Profile.load(job.input.profile))
    for name, path, draw in (
        ("costs", job.output.costs, draw_costs),
        ("drivers", job.output.tornado, draw_tornado),
    ):
        if len(table := read_csv(job.input[name])):
            draw(path, byline, table)
        else:
            draw_absence(path, byline, NO_COMPARISON)
    if len(beds := read_csv(job.input.beds)):
        draw_beds(Chart(job.output.beds), byline, beds, place_settings(job).beds)
    else:
        draw_absence(
            Chart(job.output.beds), byline, STATUSES[read_step(job, "transmission")["status"]]
        )


run(main, globals())
