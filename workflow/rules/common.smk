import os
import sys
from functools import wraps
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

from surto.config.load import configured, for_place
from surto.errors import SurtoError
from surto.imports import PACKAGE_ROOT, modules_behind
from surto.sources.publishers import local_file

ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
PLACE = "results/places/{place}/"
SOURCES_IN_REPORT = ("cases", "early_cases", "mobility", "isolation", "vaccination")
CATALOGUE = "results/data/places.csv"
WORK = "results/places/{place}/work/"
TEMPLATES = sorted(str(file) for file in (PACKAGE_ROOT / "report/templates").iterdir())


wildcard_constraints:
    place="[^/]+",
    source="[a-z_]+",
    state="[A-Za-z]+",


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


def code(*scripts):
    """The modules behind a rule's script, as inputs: editing one reruns that rule."""
    files = (modules_behind(ROOT / f"workflow/scripts/{name}.py") for name in scripts)
    modules = {file for found in files for file in found}
    if PACKAGE_ROOT / "report/language.py" in modules:
        modules |= set(PACKAGE_ROOT.glob("report/locale/*.po"))
    return sorted(map(str, modules))


def needs(mem_mb=600, minutes=5):
    """What a cluster should set aside, for a cases file of full size and kernels yet to compile."""
    return {"mem_mb": mem_mb, "runtime": minutes}


def shared(*keys):
    """The part of the config that a rule uses, so that no other part reruns it."""
    return SETTINGS.model_dump(mode="json", include=set(keys))


def own(*keys):
    """Like `shared`, with the place's overrides."""

    @plainly
    def settings(wildcards):
        spellings = []
        if SETTINGS.per_place and Path(CATALOGUE).exists():
            known = read_catalogue(CATALOGUE)
            spellings = [
                key for key in SETTINGS.per_place if known.matches(key) == [wildcards.place]
            ]
        return for_place(SETTINGS, *spellings).model_dump(mode="json", include=set(keys))

    return settings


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


def steps(*names):
    """The files in which steps leave their status and notes, by name."""
    return {f"{name}_step": f"{WORK}{name}.json" for name in names}
