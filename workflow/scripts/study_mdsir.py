from job import Job, run

from study import byline, load_evidence, write_claims

from surto.report.study_figures import draw_nine_cities
from surto.studies import mdsir


def main(job: Job) -> None:
    evidence = load_evidence(job, mdsir.NAMES)
    study = mdsir.run(evidence)
    folder = write_claims(job, study.claims)
    cities = {
        city.name: (study.fits[place], city.r_eff, city.p, city.measured_p)
        for place, city in mdsir.CITIES.items()
        if place in study.fits
    }
    if cities:
        draw_nine_cities(folder / "nine_cities.png", byline("MdSIR", evidence), cities)


run(main, globals())
