from job import Job, run, shared_settings

from surto.forecast.history import histories
from surto.forecast.snapshot import Pace
from surto.forecast.training import fit_pool
from surto.sources.dataset import load_dataset


def main(job: Job) -> None:
    cases = load_dataset(job.input.cases)
    pace = Pace.of(shared_settings(job).disease, cases.layout)
    fit_pool(histories(cases), [job.params.model], pace).save(job.output[0])


run(main, globals())
