from job import Job

from reader import run

from surto.files import write_text
from surto.report.backtest_figures import draw_skill, draw_skill_over_time
from surto.report.canvas import Byline
from surto.report.language import _
from surto.report.rendering import render
from surto.report.words import credit
from surto.sources.dataset import load_dataset
from surto.tables import read_csv


def main(job: Job) -> None:
    groups, origins = read_csv(job.input.groups), read_csv(job.input.origins)
    cases = load_dataset(job.input.cases, only=[])
    byline = Byline(_("Backtest"), credit(cases.layout, cases.simulated))
    draw_skill(job.output.skill, byline, groups)
    draw_skill_over_time(job.output.over_time, byline, origins)
    page = render(
        "backtest.html",
        simulated=cases.simulated,
        groups=groups.to_dict("records"),
        spans=origins.groupby("group")["reference_date"].agg(["min", "max"]).to_dict("index"),
    )
    write_text(job.output.page, page)


run(main, globals())
