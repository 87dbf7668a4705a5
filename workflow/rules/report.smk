SUMMARY_STEPS = ("covariates", "rt", "identified", "transmission", "scenarios")
TABLES = ("series", "rt", "forecast", "past_forecasts", "decision", "scenarios", "beds", "costs")
TABLES += ("drivers", "identified", "transmission", "circulation", "covariates")
INDEX = "results/index.html"
PLOTLY = "results/assets/plotly.min.js"
OTHER_PAGES = {
    "atlas": "atlas/index.html",
    "backtest": "backtest/index.html",
    "reproduce": "reproduction.html",
}


@cache
def is_wanted(target, folder):
    """Asked for now, or built before: a page that is linked to must not go stale."""
    return target in workflow.dag_settings.targets or Path(folder).exists()


def other_pages():
    pages = OTHER_PAGES.items()
    return [page for target, page in pages if is_wanted(target, f"results/{page.split('/')[0]}")]


def report_files(wildcards):
    """Every file, not just the pages: Snakemake rebuilds a lost one only if it is asked for."""
    files = ["results/summary.csv", "results/states.csv", PLOTLY]
    for place in configured_places():
        names = ["index.html", "tables.xlsx", *(f"{name}.csv" for name in TABLES)]
        for model in extras_of(SimpleNamespace(place=place)):
            names += [f"{model}.csv", f"figures/{model}.png"]
            names += ["seairpdq_posterior.csv"] * (model == "seairpdq")
        files += [f"results/places/{place}/{name}" for name in names]
        files += [str(file).format(place=place) for file in figures(*CHARTS, *PICTURES).values()]
        files += policy_files(place) if has_policy(SimpleNamespace(place=place)) else []
    files += atlas_files(wildcards) if OTHER_PAGES["atlas"] in other_pages() else []
    return files + [f"results/{page}" for page in other_pages() if page != OTHER_PAGES["reproduce"]]


def has_index(wildcards):
    targets = set(workflow.dag_settings.targets or ["all"])
    return bool(targets & {"all", "optimise", INDEX}) or Path(INDEX).exists()


def has_policy(wildcards):
    if Path(BEST.format(place=wildcards.place)).exists():
        return True
    if "optimise" in workflow.dag_settings.targets and Path(CATALOGUE).exists():
        known = read_catalogue(CATALOGUE)
        return any(known.matches(text) == [wildcards.place] for text in SETTINGS.places)
    return False


rule copy_plotly:
    """The charting library, from its Python package, so that pages need no network."""
    output:
        PLOTLY,
    log:
        "logs/copy_plotly.log",
    localrule: True
    threads: 1
    resources:
        **needs(),
    params:
        version=version("plotly"),
    script:
        "../scripts/copy_plotly.py"


rule render_place:
    """A place's page and workbook."""
    input:
        unpack(enabled_extras),
        **steps(*SUMMARY_STEPS, "circulation"),
        fingerprint=fingerprint,
        code=code("render_place"),
        profile=f"{WORK}profile.json",
        tables=[f"{PLACE}{name}.csv" for name in TABLES] + [f"{WORK}hindsight.csv"],
        charts=[f"{PLACE}figures/{name}.json" for name in CHARTS],
        pictures=[f"{PLACE}figures/{name}.png" for name in CHARTS + PICTURES],
        plotly=PLOTLY,
        templates=TEMPLATES,
    output:
        page=f"{PLACE}index.html",
        workbook=report(f"{PLACE}tables.xlsx", category="{place}", labels={"figure": "tables"}),
    log:
        "logs/render_place/{place}.log",
    localrule: True  # its links depend on the targets, which a cluster's job is not told
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("scenarios", "uncertainty", "prices", "beds"),
        has_index=has_index,
        has_policy=has_policy,
        language=SETTINGS.language,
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
        report("results/summary.csv", category="All places", labels={"figure": "summary"}),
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
        unpack(
            lambda wildcards: atlas_map(wildcards) if OTHER_PAGES["atlas"] in other_pages() else {}
        ),
        code=code("render_index", "mapping"),
        states=after_downloads("results/states.csv"),
        weekly=for_each_place("work/weekly.csv"),
        summary=after_downloads("results/summary.csv"),
        receipts=lambda wildcards: receipts(*SOURCES_IN_REPORT),
        templates=TEMPLATES,
    output:
        INDEX,
    log:
        "logs/render_index.log",
    localrule: True  # for the same reason
    threads: 1
    resources:
        **needs(),
    params:
        shared=shared("reading", "limits"),
        linked=lambda wildcards: other_pages(),
        language=SETTINGS.language,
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
    params:
        language=SETTINGS.language,
    script:
        "../scripts/render_backtest.py"
