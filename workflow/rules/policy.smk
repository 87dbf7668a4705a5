rule project_scenarios:
    """The lockdown model under each scenario."""
    input:
        **steps("transmission"),
        fingerprint=fingerprint,
        code=code("project_scenarios"),
        series=PLACE + "series.csv",
    output:
        table=PLACE + "scenarios.csv",
        step=WORK + "scenarios.json",
    log:
        "logs/project_scenarios/{place}.log",
    params:
        settings=own("scenarios", "projection", "fatality"),
    script:
        "../scripts/project_scenarios.py"


rule project_circulation:
    """MdSIR with circulation held or changed."""
    input:
        **steps("identified"),
        fingerprint=fingerprint,
        code=code("project_circulation"),
        profile=WORK + "profile.json",
        identified=PLACE + "identified.csv",
    output:
        table=PLACE + "circulation.csv",
        step=WORK + "circulation.json",
    log:
        "logs/project_circulation/{place}.log",
    params:
        settings=own("circulation", "projection"),
    script:
        "../scripts/project_circulation.py"


rule cost_scenarios:
    """What each scenario saves against its comparison."""
    input:
        **steps("scenarios"),
        fingerprint=fingerprint,
        code=code("cost_scenarios"),
        scenarios=PLACE + "scenarios.csv",
    output:
        table=PLACE + "costs.csv",
        step=WORK + "costs.json",
    log:
        "logs/cost_scenarios/{place}.log",
    params:
        settings=own("prices"),
    script:
        "../scripts/cost_scenarios.py"
