from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/sources.smk"
include: "workflow/rules/series.smk"
include: "workflow/rules/inference.smk"
include: "workflow/rules/policy.smk"
include: "workflow/rules/report.smk"


rule all:
    """The report on every place in the config."""
    default_target: True
    input:
        "results/index.html",
        for_each_place("index.html"),
