from pathlib import Path

from job import Job, run

from surto.files import read_json, write_text
from surto.report.pages import index_page
from surto.sources.store import Store
from surto.tables import read_csv


def main(job: Job) -> None:
    records = Store(Path("data/raw")).records()
    sources = {
        path.stem: records.get(path.stem) if read_json(path)["path"] else None
        for path in map(Path, job.input.receipts)
    }
    write_text(job.output[0], index_page(read_csv(job.input.summary), sources))


run(main, globals())
