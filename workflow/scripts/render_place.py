from typing import Any

from job import Job, place_settings, run

from surto.files import read_json, write_text
from surto.report.pages import place_page
from surto.report.summary import Findings
from surto.series.profile import Profile
from surto.tables import read_csv


def inputs_ending(job: Job, suffix: str) -> dict[str, Any]:
    named = job.input.items()
    return {
        key.removesuffix(suffix): read_json(path) for key, path in named if key.endswith(suffix)
    }


def main(job: Job) -> None:
    findings = Findings(
        Profile.load(job.input.profile),
        read_csv(job.input.series),
        read_csv(job.input.identified),
        read_csv(job.input.forecast),
        inputs_ending(job, "_step"),
    )
    page = place_page(
        findings,
        read_csv(job.input.scenarios),
        place_settings(job),
        read_csv(job.input.decision),
        read_csv(job.input.hindsight),
        read_csv(job.input.past),
        inputs_ending(job, "_extra"),
    )
    write_text(job.output.page, page)


run(main, globals())
