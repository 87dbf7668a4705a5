from job import Job, place_settings, read_step, run, write_step

import pandas as pd

from surto.policy.circulation import COLUMNS, project_circulation
from surto.series.profile import Profile
from surto.tables import read_csv, write_csv


def main(job: Job) -> None:
    fit, settings = read_step(job, "identified"), place_settings(job)
    identified, status = read_csv(job.input.identified), fit["status"]
    if status == "ok" and identified["r_eff_susceptible"].isna().iloc[-1]:
        status = "too_few_cases"
    table = pd.DataFrame(columns=COLUMNS)
    if status == "ok":
        table = project_circulation(
            identified,
            Profile.load(job.input.profile).population,
            fit["infectious_days"],
            fit["contact_curve"],
            settings.circulation,
            settings.projection.days,
        )
    write_csv(job.output.table, table)
    write_step(job, status, [])


run(main, globals())
