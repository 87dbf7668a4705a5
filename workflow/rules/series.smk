rule clean_series:
    """One row a day, with every repair flagged."""
    input:
        **{name: ancient(path) for name, path in datasets("cases", "early_cases").items()},
        fingerprint=fingerprint,
        code=code("clean_series"),
    output:
        series=f"{PLACE}series.csv",
        hindsight=f"{WORK}hindsight.csv",
        profile=f"{WORK}profile.json",
    log:
        "logs/clean_series/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("as_of", "population"),
    script:
        "../scripts/clean_series.py"


rule build_covariates:
    """Isolation and vaccination for each of the place's days."""
    input:
        unpack(fetched_datasets("isolation", "mobility", "vaccination")),
        fingerprint=fingerprint,
        code=code("build_covariates"),
        profile=f"{WORK}profile.json",
        series=f"{PLACE}series.csv",
    output:
        table=f"{PLACE}covariates.csv",
        step=f"{WORK}covariates.json",
    log:
        "logs/build_covariates/{place}.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/build_covariates.py"
