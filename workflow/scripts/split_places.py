from pathlib import Path

from job import Job, run

from surto.files import write_json
from surto.forecast.edition import edition
from surto.series.profile import fingerprints
from surto.series.regions import region_digests
from surto.sources.dataset import load_dataset
from surto.tables import write_csv


def main(job: Job) -> None:
    cases, early = (load_dataset(job.input.get(name)) for name in ("cases", "early_cases"))
    places = dict(fingerprints(cases, early))
    states = region_digests(cases.places.set_index("place")["state"].to_dict(), places)
    for folder, digests in ((job.output.fingerprints, places), (job.output.states, states)):
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, digest in digests.items():
            Path(folder, name).write_text(digest)
    write_csv(job.output.catalogue, cases.places)
    write_json(job.output.edition, edition(cases))


run(main, globals())
