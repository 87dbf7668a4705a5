from pathlib import Path

from job import Job, place_settings, shared_settings, write_blanks, write_step

from reader import run

from surto.notes import note
from surto.policy.barriers import behind_barrier, compare_measures
from surto.policy.region import build_region
from surto.report.canvas import Byline
from surto.report.measure_figures import draw_barriers
from surto.series.disease import is_covid
from surto.series.places import Catalogue
from surto.series.profile import Profile
from surto.sources.commuting import read_commuting
from surto.tables import write_csv


def main(job: Job) -> None:
    profile, settings = Profile.load(job.input.profile), place_settings(job).barriers
    config, catalogue = shared_settings(job), Catalogue.from_csv(job.input.catalogue)
    if not is_covid(config.disease, profile.layout):
        return write_blanks(job, "not_covid")
    if profile.population is None:
        return write_blanks(job, "no_population")
    flows = None
    if settings.commuting:
        path = Path(settings.commuting)
        flows = read_commuting(path, catalogue.resolve, config.reading, config.limits)
    region, notes = build_region(profile, profile.population, catalogue, flows, settings)
    for share in settings.permeability:
        if (behind_barrier(region, share) == region.crossings).all():
            notes.append(note("barrier_idle", share=share))
    measures, curves = compare_measures(region, settings)
    write_csv(job.output.table, measures)
    draw_barriers(job.output.figure, Byline.of(profile), curves)
    return write_step(
        job,
        "ok",
        notes,
        origin=region.names[region.origin],
        cities=len(region.names),
        general_distancing=settings.general_distancing,
        measures=measures.to_dict("records"),
    )


run(main, globals())
