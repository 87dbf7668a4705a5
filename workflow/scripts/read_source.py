from contextlib import suppress

from job import Job, log, run, shared_settings

from surto.files import link_or_copy, read_json
from surto.sources.dataset import absent_dataset, load_dataset, save_dataset
from surto.sources.read import read_source
from surto.sources.revisions import describe_revisions


def main(job: Job) -> None:
    source, config = job.wildcards.source, shared_settings(job)
    path = read_json(job.input.receipt)["path"]
    dataset = read_source(source, path, config.reading, config.limits) if path else absent_dataset()
    log.info("%s: %d rows in the %s layout", path, len(dataset.rows), dataset.layout)
    previous = f"{job.output[0]}.previous"  # not an output, so that Snakemake leaves it
    with suppress(OSError, ValueError):  # there may be no earlier release, or only part of one
        for line in describe_revisions(load_dataset(previous).rows, dataset.rows):
            log.warning("new release of %s: %s", source, line)
    save_dataset(dataset, job.output[0])
    link_or_copy(job.output[0], previous)


run(main, globals())
