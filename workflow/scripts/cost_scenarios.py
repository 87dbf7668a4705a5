from job import Job, place_settings, run

from futures import load_ensemble

from surto.policy.decision import Assessment, assess
from surto.tables import write_csv


def main(job: Job) -> None:
    settings = place_settings(job)
    ensemble = load_ensemble(job, settings)
    found = assess(ensemble, settings.scenarios, settings) if ensemble else Assessment.empty()
    for name, path in job.output.items():
        write_csv(path, getattr(found, name))


run(main, globals())
