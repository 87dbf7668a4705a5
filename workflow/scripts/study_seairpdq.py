from job import Job, run

from study import byline, load_evidence, write_claims

from surto.report.canvas import Byline
from surto.report.relaxation_figures import draw_posterior, draw_relaxation
from surto.studies import seairpdq


def main(job: Job) -> None:
    evidence = load_evidence(job, seairpdq.CASES)
    studies = {place: seairpdq.run(evidence, place) for place in seairpdq.CASES}
    folder = write_claims(job, [claim for study in studies.values() for claim in study.claims])
    for place, study in studies.items():
        name, path = seairpdq.CASES[place].name, folder / f"{place}_relaxation.png"
        if study.window is None or study.draws is None:
            credit = Byline(name, "From the paper's parameters; no data.")
            draw_relaxation(path, credit, study.relaxed, None)
        else:
            draw_relaxation(path, byline(name, evidence), study.relaxed, study.window.table)
            draw_posterior(folder / f"{place}_posterior.png", byline(name, evidence), study.draws)


run(main, globals())
