import os
import sys
from functools import cache, wraps
from pathlib import Path

from surto.config.load import configured, for_place
from surto.errors import SurtoError
from surto.imports import PACKAGE_ROOT, modules_behind
from surto.locks import RUN_LOCK, take_lock
from surto.series.places import Catalogue
from surto.sources.publishers import local_file

ROOT = Path(workflow.basedir)
PLACE = "results/places/{place}/"
WORK = "results/places/{place}/work/"


wildcard_constraints:
    place="[^/]+",
    source="[a-z_]+",


def plainly(function):
    """End on a user's mistake with its one line, where Snakemake would print a traceback."""

    @wraps(function)
    def wrapper(*arguments, **keywords):
        try:
            return function(*arguments, **keywords)
        except SurtoError as error:
            print(f"surto: {error}", file=sys.stderr, flush=True)
            os._exit(1)

    return wrapper


SETTINGS = plainly(configured)(ROOT, config)


def code(rule_name):
    """The modules behind a rule's script, as inputs: editing one reruns that rule."""
    return [str(file) for file in modules_behind(ROOT / f"workflow/scripts/{rule_name}.py")]


def shared(*keys):
    """The part of the config that a rule uses, so that no other part reruns it."""
    return SETTINGS.model_dump(mode="json", include=set(keys))


def own(*keys):
    """Like `shared`, with the place's overrides."""

    @plainly
    def settings(wildcards):
        spellings = []
        if SETTINGS.per_place and Path(rules.split_places.output.catalogue).exists():
            known = read_catalogue(rules.split_places.output.catalogue)
            spellings = [
                key for key in SETTINGS.per_place if known.matches(key) == [wildcards.place]
            ]
        return for_place(SETTINGS, *spellings).model_dump(mode="json", include=set(keys))

    return settings


def read_catalogue(path):
    return catalogue_version(path, Path(path).stat().st_mtime_ns)


@cache
def catalogue_version(path, modified):
    return Catalogue.from_csv(path)


def catalogue():
    return read_catalogue(checkpoints.split_places.get().output.catalogue)


@plainly
def fingerprint(wildcards):
    """The digest of a place's rows. Every rule about one place has it as an input.

    That holds the rule back until the places are known, and lets it rest if its own are unchanged.
    """
    place = catalogue().resolve(wildcards.place)
    if place != wildcards.place:
        raise SurtoError(f"the id of '{wildcards.place}' is '{place}': use that in the path")
    for spelling in SETTINGS.per_place:
        catalogue().resolve(spelling)
    return f"{rules.split_places.output.fingerprints}/{place}"


def for_each_place(name):
    @plainly
    def paths(wildcards):
        places = dict.fromkeys(catalogue().resolve(text) for text in SETTINGS.places)
        return [f"results/places/{place}/{name}" for place in places]

    return paths


def measured_circulation(wildcards):
    """Only the mobility mode makes identification wait for mobility."""
    fingerprint(wildcards)
    if own("identification")(wildcards)["identification"]["mode"] != "mobility":
        return {}
    return {"covariates": f"results/places/{wildcards.place}/covariates.csv"}


def receipt(source):
    return checkpoints.fetch_source.get(source=source).output[0]


@plainly
def source_file(wildcards):
    path = local_file(wildcards.source, getattr(SETTINGS.sources, wildcards.source))
    return [str(path)] if path else []


def datasets(*sources):
    """The tidy tables of those sources that are not null, by name."""
    return {
        source: f"results/data/{source}.parquet"
        for source in sources
        if getattr(SETTINGS.sources, source) is not None
    }


def fetched_datasets(*sources):
    """Like `datasets`, but decided after the downloads, which may have changed nothing."""

    def paths(wildcards):
        receipts(*sources)
        return datasets(*sources)

    return paths


def receipts(*sources):
    return [receipt(source) for source in datasets(*sources)]


def steps(*names):
    """The files in which steps leave their status and notes, by name."""
    return {f"{name}_step": f"{WORK}{name}.json" for name in names}


onstart:
    plainly(take_lock)(RUN_LOCK)
    Path("logs/problem.txt").unlink(missing_ok=True)


onerror:
    # Snakemake's own account is long: end with the cause.
    if Path("logs/problem.txt").exists():
        print("\n" + Path("logs/problem.txt").read_text(encoding="utf-8"), file=sys.stderr)
