from surto.series.regions import STATES_ALONE, region_of

ATLAS_KEYS = ("as_of", "population", "rt", "smoothing", "identification")
ATLAS_PARTS = {
    name: f"results/atlas/{name}/state={{state}}/part.parquet"
    for name in ("series", "identified", "rt")
}


def atlas_states():
    return sorted({region_of(entry["state"]) for entry in catalogue().by_id.values()})


def atlas_files(wildcards):
    parts = expand(list(ATLAS_PARTS.values()), state=atlas_states())
    return [
        "results/atlas/summary.csv",
        "results/atlas/forecast",
        "results/atlas/index.html",
        *parts,
    ]


def atlas_map(wildcards):
    catalogue()
    inputs = {"atlas": "results/atlas/summary.csv", "catalogue": CATALOGUE}
    return inputs | {"coordinates": receipts("coordinates")}


def overrides(*keys, kind=None):
    """The settings of those places, in the job's state if it has one, that have their own."""

    @plainly
    def settings(wildcards):
        if not Path(CATALOGUE).exists():
            return {}
        known = read_catalogue(CATALOGUE)
        places = {place for spelling in SETTINGS.per_place for place in known.matches(spelling)}
        return {
            place: own(*keys)(SimpleNamespace(place=place))
            for place in sorted(places)
            if kind in (None, known.by_id[place]["kind"])
            and wildcards.get("state") in (None, region_of(known.by_id[place]["state"]))
        }

    return settings


def state_digest(name):
    catalogue()
    return f"{rules.split_places.output.states}/{name}"


@plainly
def state_sources(wildcards):
    """The state's digest holds the job back, and lets it rest, as a place's fingerprint does."""
    for spelling in SETTINGS.per_place:
        catalogue().resolve(spelling)
    inputs = {"digest": state_digest(wildcards.state)}
    methods = [shared("identification"), *overrides("identification")(wildcards).values()]
    if any(method["identification"]["mode"] == "mobility" for method in methods):
        inputs |= fetched_datasets("isolation", "mobility")(wildcards)
    return inputs


rule survey_state:
    """Clean, smooth and identify every place of one state, and estimate its R(t)."""
    input:
        unpack(state_sources),
        **{name: ancient(path) for name, path in datasets("cases", "early_cases").items()},
        code=code("survey_state"),
    output:
        **ATLAS_PARTS,
        summary="results/data/atlas/{state}.csv",
    log:
        "logs/survey_state/{state}.log",
    threads: 1
    resources:
        **needs(mem_mb=2000, minutes=20),
    params:
        shared=shared(*ATLAS_KEYS, "disease"),
        own=overrides(*ATLAS_KEYS),
    script:
        "../scripts/survey_state.py"


rule summarise_states:
    """Each state's own R(t), for the front page's tiles."""
    input:
        **{name: ancient(path) for name, path in datasets("cases", "early_cases").items()},
        digest=lambda wildcards: state_digest(STATES_ALONE),
        code=code("summarise_states"),
    output:
        "results/states.csv",
    log:
        "logs/summarise_states.log",
    threads: 1
    resources:
        **needs(),
    params:
        shared=shared("as_of", "rt", "disease"),
        own=overrides("as_of", "rt", kind="state"),
    script:
        "../scripts/summarise_states.py"


rule forecast_atlas:
    """Apart from the states' jobs, so that a new pool repeats no identification."""
    input:
        unpack(fetched_datasets("cases")),
        code=code("forecast_atlas"),
        edition=pool_edition,
        pool=POOL,
    output:
        tables=directory("results/atlas/forecast"),
        next_week="results/data/atlas/next_week.csv",
    log:
        "logs/forecast_atlas.log",
    threads: 1
    resources:
        **needs(mem_mb=3000, minutes=30),
    params:
        shared=shared("as_of"),
        own=overrides("as_of", "population"),
    script:
        "../scripts/forecast_atlas.py"


rule summarise_atlas:
    """A row for every place."""
    input:
        code=code("summarise_atlas"),
        states=lambda wildcards: expand("results/data/atlas/{state}.csv", state=atlas_states()),
        next_week="results/data/atlas/next_week.csv",
    output:
        "results/atlas/summary.csv",
    log:
        "logs/summarise_atlas.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/summarise_atlas.py"


rule render_atlas:
    """The map and the table of every place."""
    input:
        unpack(atlas_map),
        code=code("render_atlas", "mapping"),
        templates=TEMPLATES,
    output:
        "results/atlas/index.html",
    log:
        "logs/render_atlas.log",
    threads: 1
    resources:
        **needs(),
    params:
        shared=shared("reading", "limits"),
        language=SETTINGS.language,
    script:
        "../scripts/render_atlas.py"
