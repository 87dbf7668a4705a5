ENSEMBLE_KEYS = ("scenarios", "projection", "fatality", "uncertainty")


rule project_scenarios:
    """The lockdown model under each scenario."""
    input:
        **steps("transmission"),
        fingerprint=fingerprint,
        code=code("project_scenarios", "futures"),
        series=f"{PLACE}series.csv",
    output:
        table=f"{PLACE}scenarios.csv",
        step=f"{WORK}scenarios.json",
    log:
        "logs/project_scenarios/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own(*ENSEMBLE_KEYS),
    script:
        "../scripts/project_scenarios.py"


rule project_circulation:
    """MdSIR with circulation held or changed."""
    input:
        **steps("identified"),
        fingerprint=fingerprint,
        code=code("project_circulation"),
        profile=f"{WORK}profile.json",
        identified=f"{PLACE}identified.csv",
    output:
        table=f"{PLACE}circulation.csv",
        step=f"{WORK}circulation.json",
    log:
        "logs/project_circulation/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("circulation", "projection"),
    script:
        "../scripts/project_circulation.py"


rule cost_scenarios:
    """The beds each scenario needs, and what it saves and costs against its comparison."""
    input:
        **steps("transmission"),
        fingerprint=fingerprint,
        code=code("cost_scenarios", "futures"),
        series=f"{PLACE}series.csv",
    output:
        **{name: f"{PLACE}{name}.csv" for name in ("costs", "decision", "beds", "drivers")},
    log:
        "logs/cost_scenarios/{place}.log",
    threads: 1
    resources:
        **needs(mem_mb=1000, minutes=5),
    params:
        settings=own(*ENSEMBLE_KEYS, "prices", "beds"),
    script:
        "../scripts/cost_scenarios.py"
