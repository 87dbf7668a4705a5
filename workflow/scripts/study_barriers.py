from job import Job, run

from study import write_claims

from surto.report.canvas import Byline
from surto.report.study_figures import draw_barrier_study
from surto.studies import barriers


def main(job: Job) -> None:
    study = barriers.run()
    panels = {"One city": {f"f = {f:.0%}": curve for f, curve in study.one_city.items()}}
    for f in barriers.PEAK_DAYS:
        curves = {"A": study.symmetric[f, barriers.PERMEABILITIES[1]][:, 0]}
        for d in barriers.PERMEABILITIES:
            curves[f"B, D = {100 * d:g}%"] = study.symmetric[f, d][:, 1]
        panels[f"Two cities, both at f = {f:.0%}"] = curves
    for origin in "BA":
        panels[f"City A at f = 60% beside B at 30%; start in {origin}"] = {
            f"DBA = {100 * flow:g}%": study.asymmetric[origin, flow][:, 0]
            for flow in barriers.ASYMMETRIC_FLOWS
        }
    byline = Byline("Two cities", "The model alone; no data.")
    draw_barrier_study(write_claims(job, study.claims) / "prevalence.png", byline, panels)


run(main, globals())
