rule identify_parameters:
    """Smooth cumulative cases, and find MdSIR's p, k and R0 for every day."""
    input:
        unpack(measured_circulation),
        fingerprint=fingerprint,
        code=code("identify_parameters"),
        profile=WORK + "profile.json",
        series=PLACE + "series.csv",
    output:
        smoothed=WORK + "smoothed.csv",
        table=PLACE + "identified.csv",
        step=WORK + "identified.json",
    log:
        "logs/identify_parameters/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("smoothing", "identification"),
        shared=shared("disease"),
    script:
        "../scripts/identify_parameters.py"


rule fit_transmission:
    """The lockdown model's transmission for every week."""
    input:
        fingerprint=fingerprint,
        code=code("fit_transmission"),
        profile=WORK + "profile.json",
        series=PLACE + "series.csv",
        covariates=PLACE + "covariates.csv",
    output:
        table=PLACE + "transmission.csv",
        step=WORK + "transmission.json",
    log:
        "logs/fit_transmission/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("transmission"),
        shared=shared("disease"),
    script:
        "../scripts/fit_transmission.py"


rule estimate_rt:
    """R(t) with its interval."""
    input:
        fingerprint=fingerprint,
        code=code("estimate_rt"),
        profile=WORK + "profile.json",
        series=PLACE + "series.csv",
    output:
        table=PLACE + "rt.csv",
        step=WORK + "rt.json",
    log:
        "logs/estimate_rt/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("rt"),
        shared=shared("disease"),
    script:
        "../scripts/estimate_rt.py"
