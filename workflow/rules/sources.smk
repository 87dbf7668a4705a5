checkpoint fetch_source:
    """Download a source, or note a local one. What follows reruns only if its bytes changed."""
    input:
        source_file,
    output:
        "data/raw/receipts/{source}.json",
    log:
        "logs/fetch_source/{source}.log",
    localrule: True
    threads: 1
    resources:
        **needs(mem_mb=4000, minutes=90),
    params:
        given=lambda wildcards: getattr(SETTINGS.sources, wildcards.source),
        shared=shared("download", "reading", "limits"),
    script:
        "../scripts/fetch_source.py"


rule read_source:
    """Turn a source into a tidy table, and log what the release changed in the past."""
    input:
        code=code("read_source"),
        receipt=lambda wildcards: receipt(wildcards.source),
    output:
        "results/data/{source}.parquet",
    log:
        "logs/read_source/{source}.log",
    threads: 1
    resources:
        **needs(mem_mb=4000, minutes=15),
    params:
        shared=shared("reading", "limits"),
    script:
        "../scripts/read_source.py"


checkpoint split_places:
    """List the places, with a digest of each one's rows."""
    input:
        unpack(fetched_datasets("cases", "early_cases")),
        code=code("split_places"),
    output:
        catalogue=CATALOGUE,
        edition="results/data/edition.json",
        states=directory("results/data/states"),
        fingerprints=directory("results/data/fingerprints"),
    log:
        "logs/split_places.log",
    threads: 1
    resources:
        **needs(mem_mb=2000, minutes=10),
    script:
        "../scripts/split_places.py"
