from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/checkpoints.smk"
include: "workflow/rules/hooks.smk"
include: "workflow/rules/sources.smk"
include: "workflow/rules/series.smk"
include: "workflow/rules/inference.smk"
include: "workflow/rules/forecast.smk"
include: "workflow/rules/policy.smk"
include: "workflow/rules/extras.smk"
include: "workflow/rules/atlas.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/optimise.smk"
include: "workflow/rules/studies.smk"


rule all:
    """The report on every place in the config."""
    default_target: True
    input:
        "results/index.html",
        report_files,


rule reproduce:
    """The five papers' experiments, beside their published figures."""
    input:
        "results/reproduction.html",
        STUDIES,


rule backtest:
    """Score every forecast model on the past."""
    input:
        after_downloads([*rules.score_forecasts.output, *rules.render_backtest.output], ["cases"]),


rule optimise:
    """The best policy for every place in the config, with the report."""
    input:
        rules.all.input,


rule atlas:
    """Every place in the cases file."""
    input:
        atlas_files,
