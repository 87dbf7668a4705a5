from pathlib import Path

from job import Job, run

import pandas as pd

from surto.files import write_text
from surto.report.rendering import render
from surto.sources.dataset import load_dataset
from surto.studies.claims import tally
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    folders = [Path(folder) for folder in job.input.studies]
    table = pd.concat([read_csv(folder / "claims.csv") for folder in folders], ignore_index=True)
    write_csv(job.output.table, table)
    content = {
        "simulated": load_dataset(job.input.cases, only=[]).simulated,
        "rows": table.to_dict("records"),
        "tally": tally(table).to_dict("index"),
        "figures": {
            folder.name: sorted(f.stem for f in folder.glob("*.png")) for folder in folders
        },
    }
    for path in map(Path, (job.output.page, job.output.markdown)):
        write_text(path, render(path.name, "", **content))


run(main, globals())
