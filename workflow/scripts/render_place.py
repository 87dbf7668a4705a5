from pathlib import Path
from typing import Any

from job import Job, place_settings

from reader import run

from surto.files import read_json, write_text
from surto.report import words
from surto.report.place_page import place_page
from surto.report.summary import Findings
from surto.report.workbook import write_workbook
from surto.series.profile import Profile
from surto.tables import read_csv


def inputs_ending(job: Job, suffix: str) -> dict[str, Any]:
    named = job.input.items()
    return {
        key.removesuffix(suffix): read_json(path) for key, path in named if key.endswith(suffix)
    }


def main(job: Job) -> None:
    profile, steps = Profile.load(job.input.profile), inputs_ending(job, "_step")
    tables = {Path(path).stem: read_csv(path) for path in job.input.tables}
    findings = Findings(profile, tables["series"], tables["identified"], tables["forecast"], steps)
    page = place_page(
        findings,
        tables,
        place_settings(job),
        charts={Path(path).stem: read_json(path) for path in job.input.charts},
        extras=inputs_ending(job, "_extra"),
        has_index=job.params.has_index,
        has_policy=job.params.has_policy,
    )
    write_text(job.output.page, page)
    del tables["hindsight"]
    about = [words.place_name(profile.title), words.credit(profile.layout, profile.simulated)]
    write_workbook(job.output.workbook, about + findings.notes, tables)


run(main, globals())
