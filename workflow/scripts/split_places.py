from pathlib import Path

from job import Job, run

from surto.files import write_json
from surto.forecast.edition import edition
from surto.series.profile import fingerprints
from surto.sources.dataset import load_dataset
from surto.tables import write_csv


def main(job: Job) -> None:
    cases, early = (load_dataset(job.input.get(name)) for name in ("cases", "early_cases"))
    folder = Path(job.output.fingerprints)
    folder.mkdir(parents=True, exist_ok=True)
    for place, digest in fingerprints(cases, early):
        (folder / place).write_text(digest)
    write_csv(job.output.catalogue, cases.places)
    write_json(job.output.edition, edition(cases))


run(main, globals())
