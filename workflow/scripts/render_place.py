from job import Job, place_settings, read_step, run

from surto.files import write_text
from surto.report.pages import place_page
from surto.report.summary import Findings
from surto.series.profile import Profile
from surto.tables import read_csv


def main(job: Job) -> None:
    names = [key.removesuffix("_step") for key, _ in job.input.items() if key.endswith("_step")]
    findings = Findings(
        Profile.load(job.input.profile),
        read_csv(job.input.series),
        read_csv(job.input.identified),
        {name: read_step(job, name) for name in names},
    )
    page = place_page(
        findings,
        read_csv(job.input.scenarios),
        place_settings(job).scenarios,
        read_csv(job.input.costs),
        read_csv(job.input.hindsight),
    )
    write_text(job.output.page, page)


run(main, globals())
