from job import Job, run, shared_settings

from surto.forecast.backtest import backtest
from surto.forecast.snapshot import Pace
from surto.sources.dataset import load_dataset
from surto.tables import write_csv


def main(job: Job) -> None:
    config = shared_settings(job)
    cases = load_dataset(job.input.cases).until(config.last_day)
    results = backtest(cases, config.backtest.groups, Pace.of(config.disease, cases.layout))
    for name, path in job.output.items():
        write_csv(path, getattr(results, name))


run(main, globals())
