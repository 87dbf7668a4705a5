from job import Job, place_settings, run

from surto.files import write_json
from surto.series.clean import clean_series
from surto.series.profile import early_ids, profiles
from surto.sources.dataset import load_dataset
from surto.tables import write_csv


def main(job: Job) -> None:
    place, settings = job.wildcards.place, place_settings(job)
    cases = load_dataset(job.input.cases, only=[place])
    early = load_dataset(job.input.get("early_cases"), only=[])
    profile = profiles(cases, early)[place].with_population(settings.population)
    early_rows = load_dataset(job.input.get("early_cases"), [early_ids(cases, early)[place]]).rows

    hindsight = clean_series(cases.rows, None, early_rows)
    as_of = settings.last_day
    write_csv(
        job.output.series, clean_series(cases.rows, as_of, early_rows) if as_of else hindsight
    )
    write_csv(job.output.hindsight, hindsight)
    write_json(job.output.profile, profile.to_json())


run(main, globals())
