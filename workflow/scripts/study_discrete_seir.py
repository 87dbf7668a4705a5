from job import Job, run

from study import write_claims

from surto.report.canvas import Byline
from surto.report.measure_figures import draw_distancing
from surto.report.study_figures import draw_discrete_study
from surto.studies import discrete_seir


def main(job: Job) -> None:
    study = discrete_seir.run()
    folder = write_claims(job, study.claims)
    byline = Byline("Discrete SEIR", "The model alone; no data.")
    draw_discrete_study(folder / "base_run.png", byline, study.base_run, study.by_beta)
    curves = {f"beta {beta:g} in the window": curve for beta, curve in study.windows.items()}
    draw_distancing(folder / "distancing.png", byline, curves, range(50, 150), study.by_adherence)


run(main, globals())
