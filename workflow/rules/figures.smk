CHARTS = ("fit", "rt", "forecast", "past_forecasts", "scenarios", "beds")
PICTURES = ("parameters", "transmission", "circulation", "costs", "tornado")
BESIDE_CHART = ("svg", "csv", "json")


def figures(*names):
    """The outputs for these figures. A main time chart is also an SVG, a table and chart data."""
    outputs = {}
    for name in names:
        labels = {"figure": name}
        outputs[name] = report(f"{PLACE}figures/{name}.png", category="{place}", labels=labels)
        for kind in BESIDE_CHART if name in CHARTS else ():
            outputs[f"{name}_{kind}"] = f"{PLACE}figures/{name}.{kind}"
    return outputs


rule draw_situation:
    """The data, MdSIR's fit, R(t) and the forecasts."""
    input:
        **steps("identified", "rt"),
        fingerprint=fingerprint,
        code=code("draw_situation"),
        profile=f"{WORK}profile.json",
        series=f"{PLACE}series.csv",
        identified=f"{PLACE}identified.csv",
        covariates=f"{PLACE}covariates.csv",
        rt=f"{PLACE}rt.csv",
        forecast=f"{PLACE}forecast.csv",
        past=f"{PLACE}past_forecasts.csv",
        weekly=f"{WORK}weekly.csv",
    output:
        **figures("fit", "parameters", "rt", "forecast", "past_forecasts"),
    log:
        "logs/draw_situation/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        language=SETTINGS.language,
    script:
        "../scripts/draw_situation.py"


rule draw_scenarios:
    """Both models' projections, the weekly fit, beds and costs."""
    input:
        **steps("transmission", "circulation"),
        **{name: f"{PLACE}{name}.csv" for name in ("costs", "beds", "drivers")},
        fingerprint=fingerprint,
        code=code("draw_scenarios"),
        profile=f"{WORK}profile.json",
        series=f"{PLACE}series.csv",
        hindsight=f"{WORK}hindsight.csv",
        transmission=f"{PLACE}transmission.csv",
        scenarios=f"{PLACE}scenarios.csv",
        circulation=f"{PLACE}circulation.csv",
    output:
        **figures("scenarios", "transmission", "circulation", "costs", "beds", "tornado"),
    log:
        "logs/draw_scenarios/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("beds"),
        language=SETTINGS.language,
    script:
        "../scripts/draw_scenarios.py"
