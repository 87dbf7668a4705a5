EXTRAS = ("seairpdq", "barriers", "distancing")


def extras_of(wildcards):
    fingerprint(wildcards)
    return [name for name, section in own(*EXTRAS)(wildcards).items() if section["enabled"]]


def enabled_extras(wildcards):
    folder = f"results/places/{wildcards.place}/work"
    return {f"{name}_extra": f"{folder}/{name}.json" for name in extras_of(wildcards)}


def seairpdq_keys(*keys):
    """Relaxing another way must not sample again, nor the reverse."""

    def settings(wildcards):
        section = own("seairpdq")(wildcards)["seairpdq"]
        return {"seairpdq": {key: section[key] for key in keys}}

    return settings


@plainly
def commuting_table(wildcards):
    fingerprint(wildcards)
    path = own("barriers")(wildcards)["barriers"]["commuting"]
    if path and not Path(path).is_file():
        raise SurtoError(f"config: barriers.commuting: there is no file '{path}'")
    return [path] if path else []


rule fit_seairpdq:
    """SEAIRPD-Q's posterior, by transitional MCMC."""
    input:
        fingerprint=fingerprint,
        code=code("fit_seairpdq"),
        profile=f"{WORK}profile.json",
        series=f"{PLACE}series.csv",
    output:
        posterior=f"{PLACE}seairpdq_posterior.csv",
        draws=f"{WORK}seairpdq_draws.csv",
        window=f"{WORK}seairpdq_window.csv",
        step=f"{WORK}seairpdq_fit.json",
    log:
        "logs/fit_seairpdq/{place}.log",
    threads: 1
    resources:
        **needs(mem_mb=1000, minutes=20),
    params:
        settings=seairpdq_keys("start", "end", "particles", "seed"),
        shared=shared("disease"),
    script:
        "../scripts/fit_seairpdq.py"


rule relax_quarantine:
    """SEAIRPD-Q with quarantine kept or relaxed, and its figures."""
    input:
        **steps("seairpdq_fit"),
        fingerprint=fingerprint,
        code=code("relax_quarantine"),
        profile=f"{WORK}profile.json",
        posterior=f"{PLACE}seairpdq_posterior.csv",
        draws=f"{WORK}seairpdq_draws.csv",
        window=f"{WORK}seairpdq_window.csv",
    output:
        outcomes=f"{PLACE}seairpdq.csv",
        bands=f"{PLACE}seairpdq_bands.csv",
        last_day=f"{PLACE}seairpdq_last_day.csv",
        figure=f"{PLACE}figures/seairpdq.png",
        pair_plot=f"{PLACE}figures/seairpdq_posterior.png",
        step=f"{WORK}seairpdq.json",
    log:
        "logs/relax_quarantine/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=seairpdq_keys("days_ahead", "relaxations"),
        language=SETTINGS.language,
    script:
        "../scripts/relax_quarantine.py"


rule compare_barriers:
    """The days that a barrier buys the place, beside distancing."""
    input:
        fingerprint=fingerprint,
        code=code("compare_barriers"),
        profile=f"{WORK}profile.json",
        catalogue=CATALOGUE,
        commuting=commuting_table,
    output:
        table=f"{PLACE}barriers.csv",
        figure=f"{PLACE}figures/barriers.png",
        step=f"{WORK}barriers.json",
    log:
        "logs/compare_barriers/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("barriers"),
        shared=shared("disease", "reading", "limits"),
        language=SETTINGS.language,
    script:
        "../scripts/compare_barriers.py"


rule sweep_distancing:
    """The best adherence for each length of distancing, in the discrete SEIR model."""
    input:
        **steps("identified"),
        fingerprint=fingerprint,
        code=code("sweep_distancing"),
        profile=f"{WORK}profile.json",
        smoothed=f"{WORK}smoothed.csv",
    output:
        best=f"{PLACE}distancing.csv",
        sweep=f"{PLACE}distancing_sweep.csv",
        figure=f"{PLACE}figures/distancing.png",
        step=f"{WORK}distancing.json",
    log:
        "logs/sweep_distancing/{place}.log",
    threads: 1
    resources:
        **needs(),
    params:
        settings=own("distancing"),
        shared=shared("disease"),
        language=SETTINGS.language,
    script:
        "../scripts/sweep_distancing.py"
