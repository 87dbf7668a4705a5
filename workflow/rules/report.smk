SUMMARY_STEPS = ("covariates", "rt", "identified", "transmission", "scenarios")
TABLES = ("series", "covariates", "rt", "forecast", "past_forecasts", "identified")
TABLES += ("transmission", "scenarios", "circulation", "costs", "decision", "beds", "drivers")
FIGURES = ("fit", "parameters", "scenarios", "transmission", "circulation", "costs")
FIGURES += ("rt", "forecast", "past_forecasts", "beds", "tornado")
TEMPLATES = sorted(str(file) for file in (PACKAGE_ROOT / "report/templates").iterdir())


def report_files(wildcards):
    """Every file, not just the pages: Snakemake rebuilds a lost one only if it is asked for."""
    files = ["results/summary.csv"]
    for place in configured_places():
        names = [f"{name}.csv" for name in TABLES] + [f"figures/{name}.png" for name in FIGURES]
        for model in extras_of(SimpleNamespace(place=place)):
            names += [f"{model}.csv", f"figures/{model}.png"]
            names += ["seairpdq_posterior.csv"] * (model == "seairpdq")
        files += [f"results/places/{place}/{name}" for name in ["index.html", *names]]
    return files


rule draw_fit:
    """The data, the smoothing and MdSIR's parameters."""
    input:
        **steps("identified"),
        fingerprint=fingerprint,
        code=code("draw_fit"),
        profile=WORK + "profile.json",
        series=PLACE + "series.csv",
        identified=PLACE + "identified.csv",
        covariates=PLACE + "covariates.csv",
    output:
        fit=PLACE + "figures/fit.png",
        parameters=PLACE + "figures/parameters.png",
    log:
        "logs/draw_fit/{place}.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/draw_fit.py"


rule draw_forecast:
    """R(t), the fan chart and the past forecasts."""
    input:
        **steps("rt"),
        fingerprint=fingerprint,
        code=code("draw_forecast"),
        profile=WORK + "profile.json",
        rt=PLACE + "rt.csv",
        forecast=PLACE + "forecast.csv",
        past=PLACE + "past_forecasts.csv",
        weekly=WORK + "weekly.csv",
    output:
        rt=PLACE + "figures/rt.png",
        forecast=PLACE + "figures/forecast.png",
        past=PLACE + "figures/past_forecasts.png",
    log:
        "logs/draw_forecast/{place}.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/draw_forecast.py"


rule draw_scenarios:
    """Both models' projections, and the weekly fit."""
    input:
        **steps("transmission", "circulation"),
        fingerprint=fingerprint,
        code=code("draw_scenarios"),
        profile=WORK + "profile.json",
        series=PLACE + "series.csv",
        hindsight=WORK + "hindsight.csv",
        transmission=PLACE + "transmission.csv",
        scenarios=PLACE + "scenarios.csv",
        circulation=PLACE + "circulation.csv",
    output:
        scenarios=PLACE + "figures/scenarios.png",
        transmission=PLACE + "figures/transmission.png",
        circulation=PLACE + "figures/circulation.png",
    log:
        "logs/draw_scenarios/{place}.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/draw_scenarios.py"


rule draw_costs:
    """Beds, what each measure saves, and what drives its cost."""
    input:
        **steps("transmission"),
        **{name: f"{PLACE}{name}.csv" for name in ("costs", "beds", "drivers")},
        fingerprint=fingerprint,
        code=code("draw_costs"),
        profile=WORK + "profile.json",
    output:
        costs=PLACE + "figures/costs.png",
        beds=PLACE + "figures/beds.png",
        drivers=PLACE + "figures/tornado.png",
    log:
        "logs/draw_costs/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("beds"),
    script:
        "../scripts/draw_costs.py"


rule render_place:
    """A place's page."""
    input:
        unpack(enabled_extras),
        **steps(*SUMMARY_STEPS, "circulation"),
        fingerprint=fingerprint,
        code=code("render_place"),
        profile=WORK + "profile.json",
        series=PLACE + "series.csv",
        hindsight=WORK + "hindsight.csv",
        identified=PLACE + "identified.csv",
        scenarios=PLACE + "scenarios.csv",
        decision=PLACE + "decision.csv",
        forecast=PLACE + "forecast.csv",
        past=PLACE + "past_forecasts.csv",
        figures=[f"{PLACE}figures/{name}.png" for name in FIGURES],
        templates=TEMPLATES,
    output:
        page=PLACE + "index.html",
    log:
        "logs/render_place/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("scenarios", "uncertainty", "prices", "beds"),
    script:
        "../scripts/render_place.py"


rule summarise_places:
    """A row for each place in the config."""
    input:
        **{f"{name}_steps": for_each_place(f"work/{name}.json") for name in SUMMARY_STEPS},
        code=code("summarise_places"),
        series=for_each_place("series.csv"),
        identified=for_each_place("identified.csv"),
        forecasts=for_each_place("forecast.csv"),
        profiles=for_each_place("work/profile.json"),
    output:
        "results/summary.csv",
    log:
        "logs/summarise_places.log",
    threads: 1
    resources:
        **needs(),
    params:
        steps=SUMMARY_STEPS,
    script:
        "../scripts/summarise_places.py"


rule render_index:
    """The report's front page."""
    input:
        code=code("render_index"),
        summary=after_downloads("results/summary.csv"),
        receipts=lambda wildcards: receipts(*SOURCES_IN_REPORT),
        templates=TEMPLATES,
    output:
        "results/index.html",
    log:
        "logs/render_index.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/render_index.py"


rule render_backtest:
    """The page of the forecasts' scores."""
    input:
        unpack(fetched_datasets("cases")),
        code=code("render_backtest"),
        groups="results/backtest/groups.csv",
        origins="results/backtest/origins.csv",
        templates=TEMPLATES,
    output:
        page="results/backtest/index.html",
        skill="results/backtest/skill.png",
        over_time="results/backtest/over_time.png",
    log:
        "logs/render_backtest.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/render_backtest.py"
