from pathlib import Path

from job import Job, log, run, shared_settings

from surto.errors import SurtoError
from surto.example.releases import write_example
from surto.sources.fetch import fetch
from surto.sources.store import Store


def main(job: Job) -> None:
    source, config = job.wildcards.source, shared_settings(job)
    store = Store(Path("data/raw"))
    fetched = fetch(source, job.params.given, store, config, write_example)
    if fetched.problem:
        if source == "cases" and fetched.receipt.path is None:
            raise SurtoError(fetched.problem)
        log.warning("%s", fetched.problem)
    log.info("%s: %s", source, fetched.outcome)
    fetched.receipt.save(Path(job.output[0]))


run(main, globals())
