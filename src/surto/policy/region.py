"""A town, its neighbours, and the people who cross between them."""

from dataclasses import dataclass

import numpy as np

from surto.arrays import Floats
from surto.config.extras import Barriers
from surto.errors import SurtoError
from surto.notes import Note, note
from surto.series.places import Catalogue
from surto.series.profile import Profile
from surto.sources.commuting import Flows


@dataclass(frozen=True)
class Region:
    names: list[str]  # the town is the first
    populations: Floats
    crossings: Floats  # people a day, from the row's city to the column's
    origin: int  # of the outbreak


def usual_crossings(populations: Floats, share: float) -> Floats:
    """Ours: equal flows both ways, in proportion to both sizes, with at most `share` commuting.

    Cities of one size each send exactly `share`; so does a town beside one large city.
    """
    others = populations.sum() - np.minimum.outer(populations, populations)
    crossings = share * np.outer(populations, populations) / others
    np.fill_diagonal(crossings, 0)
    return np.asarray(crossings)


def build_region(
    town: Profile, population: float, catalogue: Catalogue, flows: Flows | None, settings: Barriers
) -> tuple[Region, list[Note]]:
    listed = [catalogue.resolve(name) for name in settings.neighbours]
    origin = catalogue.resolve(settings.origin) if settings.origin else None
    linked = [place for pair in flows or {} for place in pair]
    if flows is not None and town.place not in linked:
        raise SurtoError(f"{settings.commuting}: no row has {town.label} as origin or destination")
    ids = list(dict.fromkeys(filter(None, [town.place, *listed, *linked, origin])))
    names, sizes, notes = [town.title], [population], []
    for entry in (catalogue.by_id[place] for place in ids[1:]):
        if not entry["population"]:
            raise SurtoError(f"barriers: the cases file gives no population for {entry['label']}")
        names.append(entry["label"])
        sizes.append(float(entry["population"]))
    if len(ids) == 1:
        rest = (town.populations.get(town.state.lower()) or 0) - population
        names.append("the rest of the state" if rest > 0 else "a city of the same size")
        sizes.append(rest if rest > 0 else population)
        notes.append(note("rest_of_state" if rest > 0 else "twin_city"))
    populations = np.array(sizes, float)
    if flows is None:
        crossings = usual_crossings(populations, settings.commuting_share)
        notes.append(note("commuting_assumed", share=settings.commuting_share))
    else:
        crossings = np.array([[flows.get((source, to), 0.0) for to in ids] for source in ids])
        if (emptied := crossings.sum(axis=1) > populations).any():
            name = names[int(np.argmax(emptied))]
            raise SurtoError(f"{settings.commuting}: more people leave {name} than live there")
    if origin == town.place:
        raise SurtoError(f"config: barriers.origin must be another city than {town.label}")
    first = ids.index(origin) if origin else 1 + int(np.argmax(populations[1:]))
    return Region(names, populations, crossings, first), notes
