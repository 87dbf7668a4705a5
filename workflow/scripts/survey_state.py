import sys

from job import Job, run, settings_by_place, shared_settings

import pandas as pd

from surto.report.atlas import survey
from surto.series.profile import early_ids
from surto.series.regions import region_of
from surto.sources.dataset import load_dataset
from surto.tables import write_csv, write_parquet


def main(job: Job) -> None:
    disease, state = shared_settings(job).disease, job.wildcards.state
    listed, early = (load_dataset(job.input.get(name), []) for name in ("cases", "early_cases"))
    places = list(listed.places["place"][listed.places["state"].map(region_of) == state])
    other_id = early_ids(listed, early)
    wanted = [*places, *(other_id[place] for place in places), state.lower(), "br"]
    sources = {
        name: load_dataset(job.input.get(name), wanted)
        for name in ("cases", "early_cases", "isolation", "mobility", "vaccination")
    }
    tables, summary = survey(places, sources, settings_by_place(job), disease)
    for name, table in tables.items():
        write_parquet(job.output[name], table)
    write_csv(job.output.summary, pd.DataFrame(summary))
    estimated = sum(row["status"] == "ok" for row in summary)
    print(f"atlas: {state}: {len(places)} places, {estimated} with R(t)", file=sys.stderr)


run(main, globals())
