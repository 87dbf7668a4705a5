from job import Job, run

from surto.report.canvas import Byline, draw_absence
from surto.report.scenario_figures import draw_costs
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    byline, costs = Byline.of(Profile.load(job.input.profile)), read_csv(job.input.costs)
    if len(costs):
        draw_costs(job.output.costs, byline, costs)
    else:
        draw_absence(job.output.costs, byline, "No scenario is compared with another.")


run(main, globals())
