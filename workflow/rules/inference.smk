rule identify_parameters:
    """Smooth cumulative cases, and find MdSIR's p, k and R0 for every day."""
    input:
        unpack(measured_circulation),
        fingerprint=fingerprint,
        code=code("identify_parameters"),
        profile=f"{WORK}profile.json",
        series=f"{PLACE}series.csv",
    output:
        smoothed=f"{WORK}smoothed.csv",
        table=f"{PLACE}identified.csv",
        step=f"{WORK}identified.json",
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
        profile=f"{WORK}profile.json",
        series=f"{PLACE}series.csv",
        covariates=f"{PLACE}covariates.csv",
    output:
        table=f"{PLACE}transmission.csv",
        step=f"{WORK}transmission.json",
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
        profile=f"{WORK}profile.json",
        series=f"{PLACE}series.csv",
    output:
        table=f"{PLACE}rt.csv",
        step=f"{WORK}rt.json",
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
