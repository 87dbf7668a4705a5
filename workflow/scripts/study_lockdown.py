from job import Job, run

from study import byline, load_evidence, write_claims

from surto.report.scenario_figures import draw_scenarios, draw_transmission
from surto.sources.dataset import load_dataset
from surto.studies import lockdown

SUBJECTS = {"own": "Brazil, from our fitted level", "anchored": "Brazil, level solved for"}


def main(job: Job) -> None:
    evidence = load_evidence(job, ["br"])
    others = (load_dataset(job.input.get(name), ["br"]) for name in ("mobility", "vaccination"))
    study = lockdown.run(evidence, *others)
    folder = write_claims(job, study.claims)
    if study.fit:
        draw_transmission(folder / "fit.png", byline("Brazil", evidence), study.fit.table)
    for level, table in study.projections.items():
        path, credit = folder / f"scenarios_{level}.png", byline(SUBJECTS[level], evidence)
        draw_scenarios(path, credit, study.series, table, study.hindsight)


run(main, globals())
