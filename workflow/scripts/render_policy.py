from job import Job, place_settings, read_step

from reader import run

from surto.config.policy import Scenario
from surto.files import write_text
from surto.report.canvas import Byline, draw_absence
from surto.report.decision_figures import draw_beds, draw_frontier, draw_tornado
from surto.report.rendering import render
from surto.report.words import NO_COMPARISON, STATUSES
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    profile, search = Profile.load(job.input.profile), read_step(job, "optimise")
    byline, settings = Byline.of(profile), place_settings(job)
    policies, decision, beds, drivers = (
        read_csv(job.input[name]) for name in ("policies", "decision", "beds", "drivers")
    )
    if search["status"] == "ok":
        draw_frontier(job.output.frontier, byline, policies, decision, settings.optimise.icu_chance)
        draw_beds(job.output.beds, byline, beds, settings.beds)
    else:
        for path in (job.output.frontier, job.output.beds):
            draw_absence(path, byline, STATUSES[search["status"]])
    if len(drivers):
        draw_tornado(job.output.tornado, byline, drivers)
    else:
        draw_absence(job.output.tornado, byline, NO_COMPARISON)
    page = render(
        "optimise.html",
        simulated=profile.simulated,
        profile=profile,
        settings=settings,
        status=search["status"],
        notes=search["notes"],
        scenarios=[Scenario.model_validate(scenario) for scenario in search["scenarios"]],
        decision=decision.to_dict("records"),
        dates=list(beds["date"]),
        tried=len(policies),
    )
    write_text(job.output.page, page)


run(main, globals())
