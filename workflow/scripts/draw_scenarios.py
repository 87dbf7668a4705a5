from job import Job, place_settings, read_step

from reader import run

from surto.report.canvas import Byline, Chart, draw_absence
from surto.report.decision_figures import draw_beds, draw_tornado
from surto.report.scenario_figures import (
    draw_circulation,
    draw_costs,
    draw_scenarios,
    draw_transmission,
)
from surto.report.words import NO_COMPARISON, STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline = Byline.of(Profile.load(job.input.profile))
    series, hindsight = read_csv(job.input.series), read_csv(job.input.hindsight)
    if (status := read_step(job, "transmission")["status"]) == "ok":
        scenarios = read_csv(job.input.scenarios)
        draw_scenarios(Chart(job.output.scenarios), byline, series, scenarios, hindsight)
        draw_transmission(job.output.transmission, byline, read_csv(job.input.transmission))
        draw_beds(
            Chart(job.output.beds), byline, read_csv(job.input.beds), place_settings(job).beds
        )
    else:
        for path in (Chart(job.output.scenarios), Chart(job.output.beds), job.output.transmission):
            draw_absence(path, byline, STATUSES[status])
    if (status := read_step(job, "circulation")["status"]) == "ok":
        projected = read_csv(job.input.circulation)
        draw_circulation(job.output.circulation, byline, series, projected, hindsight)
    else:
        draw_absence(job.output.circulation, byline, STATUSES[status])
    for name, path, draw in (
        ("costs", job.output.costs, draw_costs),
        ("drivers", job.output.tornado, draw_tornado),
    ):
        if len(table := read_csv(job.input[name])):
            draw(path, byline, table)
        else:
            draw_absence(path, byline, NO_COMPARISON)


run(main, globals())
