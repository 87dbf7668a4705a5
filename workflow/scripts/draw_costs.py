from job import Job, place_settings, read_step, run

from surto.report.canvas import Byline, draw_absence
from surto.report.decision_figures import draw_beds, draw_tornado
from surto.report.scenario_figures import draw_costs
from surto.report.words import NO_COMPARISON, STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline = Byline.of(Profile.load(job.input.profile))
    for name, draw in (("costs", draw_costs), ("drivers", draw_tornado)):
        if len(table := read_csv(job.input[name])):
            draw(job.output[name], byline, table)
        else:
            draw_absence(job.output[name], byline, NO_COMPARISON)
    if len(beds := read_csv(job.input.beds)):
        draw_beds(job.output.beds, byline, beds, place_settings(job).beds)
    else:
        draw_absence(job.output.beds, byline, STATUSES[read_step(job, "transmission")["status"]])


run(main, globals())
