# Inputs that are known only after a checkpoint. They are what stops a rerun from spreading.
from functools import cache

from surto.series.places import Catalogue


def receipt(source):
    return checkpoints.fetch_source.get(source=source).output[0]


def receipts(*sources):
    return [receipt(source) for source in datasets(*sources)]


def fetched_datasets(*sources):
    """Like `datasets`, but decided after the downloads, which may have changed nothing."""

    def paths(wildcards):
        receipts(*sources)
        return datasets(*sources)

    return paths


def read_catalogue(path):
    return catalogue_version(path, Path(path).stat().st_mtime_ns)


@cache
def catalogue_version(path, modified):
    return Catalogue.from_csv(path)


def catalogue():
    # Wait for the downloads here, not only in split_places. When they change nothing that rule
    # does not run, and Snakemake would never look again at what waits on it alone.
    receipts("cases", "early_cases")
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


@plainly
def configured_places():
    receipts(*SOURCES_IN_REPORT)
    return list(dict.fromkeys(catalogue().resolve(text) for text in SETTINGS.places))


def for_each_place(name):
    return lambda wildcards: [f"results/places/{place}/{name}" for place in configured_places()]


def after_downloads(paths, sources=SOURCES_IN_REPORT):
    """Name these inputs only once it is known whether the downloads changed anything."""

    def known(wildcards):
        receipts(*sources)
        return paths

    return known


def measured_circulation(wildcards):
    """Only the mobility mode makes identification wait for mobility."""
    fingerprint(wildcards)
    if own("identification")(wildcards)["identification"]["mode"] != "mobility":
        return {}
    return {"covariates": f"results/places/{wildcards.place}/covariates.csv"}
