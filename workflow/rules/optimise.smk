BEST = f"{PLACE}optimise/"
SEARCH_TABLES = {name: f"{BEST}{name}.csv" for name in ("policies", "decision", "beds", "drivers")}


def policy_files(place):
    files = [*SEARCH_TABLES.values(), *rules.render_policy.output]
    return [str(file).format(place=place) for file in files]


rule optimise_policy:
    """Search for the best lockdown and pace of vaccination."""
    input:
        **steps("transmission"),
        fingerprint=fingerprint,
        code=code("optimise_policy", "futures"),
        series=f"{PLACE}series.csv",
    output:
        **SEARCH_TABLES,
        step=f"{WORK}optimise.json",
    log:
        "logs/optimise_policy/{place}.log",
    threads: 1
    resources:
        **needs(mem_mb=1000, minutes=20),
    params:
        settings=own(*ENSEMBLE_KEYS, "prices", "beds", "optimise"),
    script:
        "../scripts/optimise_policy.py"


rule render_policy:
    """The page of a place's best policies, and its figures."""
    input:
        **SEARCH_TABLES,
        **steps("optimise"),
        fingerprint=fingerprint,
        code=code("render_policy"),
        profile=f"{WORK}profile.json",
        templates=TEMPLATES,
    output:
        **{name: f"{BEST}{name}.png" for name in ("frontier", "beds", "tornado")},
        page=f"{BEST}index.html",
    log:
        "logs/render_policy/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("uncertainty", "prices", "beds", "optimise"),
        language=SETTINGS.language,
    script:
        "../scripts/render_policy.py"
