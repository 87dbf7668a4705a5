from job import Job, run, settings_by_place, shared_settings

import pandas as pd

from surto.inference.rt import estimate_rt
from surto.report.summary import standing
from surto.series.clean import clean
from surto.series.disease import timing
from surto.series.profile import profiles
from surto.sources.dataset import load_dataset
from surto.sources.states import BY_UF
from surto.tables import write_csv


def main(job: Job) -> None:
    disease, settings_of = shared_settings(job).disease, settings_by_place(job)
    states = [uf.lower() for uf in BY_UF]
    cases, early = (load_dataset(job.input.get(name), states) for name in ("cases", "early_cases"))
    about, early_rows, rows = profiles(cases, early), early.published(), []
    for place, published in cases.published().items():
        settings = settings_of(place)
        series = clean(published, settings.last_day, early_rows.get(place))
        found = estimate_rt(series, timing(disease, settings.rt, cases.layout))
        rows.append(standing(about[place], series, found.status, found.latest(), pd.DataFrame()))
    table = pd.DataFrame(rows).drop(columns="r_eff_paper") if rows else pd.DataFrame({"place": []})
    write_csv(job.output[0], table)


run(main, globals())
