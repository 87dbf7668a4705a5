POOL = "results/data/pool.npz"


def pool_edition(wildcards):
    catalogue()
    return rules.split_places.output.edition


rule fit_pool:
    """What forecasts borrow from other places. Refit it at any time with `--forcerun fit_pool`."""
    input:
        cases=ancient("results/data/cases.parquet"),
        edition=pool_edition,
        code=code("fit_pool"),
    output:
        POOL,
    log:
        "logs/fit_pool.log",
    threads: 1
    resources:
        **needs(mem_mb=3000, minutes=60),
    params:
        shared=shared("disease", "reading"),
        source=SETTINGS.sources.cases,
        model=SETTINGS.forecast.model,
    script:
        "../scripts/fit_pool.py"


rule forecast_weeks:
    """The next four weeks, and how the past forecasts did."""
    input:
        cases=ancient("results/data/cases.parquet"),
        fingerprint=fingerprint,
        code=code("forecast_weeks"),
        profile=f"{WORK}profile.json",
        pool=POOL,
    output:
        table=f"{PLACE}forecast.csv",
        past=f"{PLACE}past_forecasts.csv",
        weekly=f"{WORK}weekly.csv",
    log:
        "logs/forecast_weeks/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("as_of"),
        shared=shared("forecast"),
    script:
        "../scripts/forecast_weeks.py"


rule score_forecasts:
    """Every model, from past Saturdays."""
    input:
        unpack(fetched_datasets("cases")),
        code=code("score_forecasts"),
    output:
        **{name: f"results/backtest/{name}.csv" for name in ("scores", "groups", "origins")},
    log:
        "logs/score_forecasts.log",
    threads: 1
    resources:
        **needs(mem_mb=4000, minutes=60),
    params:
        shared=shared("backtest", "disease", "as_of"),
    script:
        "../scripts/score_forecasts.py"
