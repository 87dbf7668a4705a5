SOURCES_OF_PAPER = {
    "mdsir": ("cases", "early_cases"),
    "lockdown": ("cases", "mobility", "vaccination"),
    "seairpdq": ("cases",),
    "barriers": (),
    "discrete_seir": (),
}
STUDIES = [f"results/reproduction/{paper}" for paper in SOURCES_OF_PAPER]

for paper, sources in SOURCES_OF_PAPER.items():

    rule:
        name:
            f"study_{paper}"
        input:
            unpack(fetched_datasets(*sources)),
            code=code(f"study_{paper}", "study"),
            script=str(ROOT / f"workflow/scripts/study_{paper}.py"),
        output:
            directory(f"results/reproduction/{paper}"),
        log:
            f"logs/study_{paper}.log",
        threads: 1
        resources:
            **needs(mem_mb=1000, minutes=20),
        params:
            script=f"../scripts/study_{paper}.py",
        script:
            "{params.script}"


rule render_reproduction:
    """Every published figure beside ours, as a table and a page."""
    input:
        unpack(fetched_datasets("cases")),
        code=code("render_reproduction"),
        studies=after_downloads(STUDIES),
        templates=TEMPLATES,
    output:
        table="results/reproduction.csv",
        page="results/reproduction.html",
        markdown="results/reproduction.md",
    log:
        "logs/render_reproduction.log",
    threads: 1
    resources:
        **needs(),
    script:
        "../scripts/render_reproduction.py"
