"""What is known of a place apart from its counts."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

import pandas as pd

from surto.files import read_json
from surto.sources.dataset import Dataset


@dataclass(frozen=True)
class Profile:
    place: str
    label: str
    name: str
    kind: str
    state: str
    # The place's population, then those of its state and Brazil, whose series may stand in.
    populations: dict[str, float | None]
    layout: str
    simulated: bool
    remarks: list[str]

    @property
    def population(self) -> float | None:
        return self.populations[self.place]

    @property
    def title(self) -> str:
        return self.label if self.kind == "city" else self.name

    def with_population(self, population: float | None) -> "Profile":
        if population is None:
            return self
        return replace(self, populations=self.populations | {self.place: population})

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def load(cls, path: str) -> "Profile":
        return cls(**read_json(path))


def profiles(cases: Dataset, early: Dataset) -> dict[str, Profile]:
    known = pd.concat([early.places, cases.places]).dropna(subset="population")
    population = dict(zip(known["place"], known["population"], strict=True))
    simulated = cases.simulated
    return {
        entry["place"]: Profile(
            **{key: entry[key] for key in ("place", "label", "name", "kind", "state")},
            populations={
                place: population.get(place)
                for place in filter(None, [entry["place"], entry["state"].lower(), "br"])
            },
            layout=cases.layout,
            simulated=simulated,
            remarks=cases.remarks,
        )
        for entry in cases.places.to_dict("records")
    }


def early_ids(cases: Dataset, early: Dataset) -> dict[str, str]:
    """Each place's id in the early source, which may spell its name another way."""
    by_code = dict(zip(early.places["code"], early.places["place"], strict=True))
    pairs = zip(cases.places["place"], cases.places["code"], strict=True)
    return {place: by_code.get(code, place) if code else place for place, code in pairs}


def fingerprints(cases: Dataset, early: Dataset) -> Iterator[tuple[str, str]]:
    """For each place, a digest that changes exactly when anything it is built from does."""
    about, other_id, early_spans = (
        profiles(cases, early),
        early_ids(cases, early),
        dict(early.spans()),
    )
    own_columns, early_columns = (
        [data.rows[name].to_numpy() for name in data.rows.columns[1:]] for data in (cases, early)
    )
    for place, span in cases.spans():
        digest = hashlib.sha256(json.dumps(about[place].to_json()).encode())
        for column in own_columns:
            digest.update(column[span].tobytes())
        if other_id[place] in early_spans:
            for column in early_columns:
                digest.update(column[early_spans[other_id[place]]].tobytes())
        yield place, digest.hexdigest()
