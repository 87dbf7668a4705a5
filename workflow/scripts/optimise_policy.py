from job import Job, place_settings, read_step, run, write_step

import pandas as pd
from futures import load_ensemble

from surto.policy.advice import POLICY_COLUMNS, Advice, advise
from surto.policy.decision import Assessment
from surto.tables import write_csv


def main(job: Job) -> None:
    settings = place_settings(job)
    advice = Advice([], Assessment.empty(), pd.DataFrame(columns=POLICY_COLUMNS), [])
    if ensemble := load_ensemble(job, settings):
        advice = advise(ensemble, settings)
    write_csv(job.output.policies, advice.policies)
    for name in ("decision", "beds", "drivers"):
        write_csv(job.output[name], getattr(advice.assessment, name))
    scenarios = [scenario.model_dump(mode="json") for scenario in advice.scenarios]
    write_step(job, read_step(job, "transmission")["status"], advice.notes, scenarios=scenarios)


run(main, globals())
