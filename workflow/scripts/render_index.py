from pathlib import Path

from job import Job

from mapping import located_atlas
from reader import run

from surto.files import read_json, write_text
from surto.report.overview_pages import index_page
from surto.sources.store import Store
from surto.tables import read_csv, read_summary


def main(job: Job) -> None:
    records, summary = Store(Path("data/raw")).records(), read_summary(job.input.summary)
    sources = {
        path.stem: records.get(path.stem) if read_json(path)["path"] else None
        for path in map(Path, [*job.input.receipts, *job.input.get("coordinates", [])])
    }
    weekly = [
        weeks["inc case"][weeks["date"] <= last_day].dropna().tolist()
        for weeks, last_day in zip(map(read_csv, job.input.weekly), summary["as_of"], strict=True)
    ]
    states = read_summary(job.input.states)
    atlas = located_atlas(job) if job.input.get("atlas") else None
    page = index_page(summary, weekly, states, atlas, sources, job.params.linked)
    write_text(job.output[0], page)


run(main, globals())
