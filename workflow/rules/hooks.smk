from surto.locks import RUN_LOCK, take_lock


def record_only_successes(persistence):
    """Snakemake 9.27 records a failed job's inputs and params as if it had succeeded.

    The next run then finds nothing changed, and leaves everything after that job stale.
    """
    record = persistence.finished

    async def finished(job):
        if all(Path(file).exists() for file in job.output):
            await record(job)

    persistence.finished = finished


onstart:
    record_only_successes(workflow.persistence)
    plainly(take_lock)(RUN_LOCK)
    Path("logs/problem.txt").unlink(missing_ok=True)


onerror:
    # Snakemake's own account is long: end with the cause.
    if Path("logs/problem.txt").exists():
        print(
            "", Path("logs/problem.txt").read_text(encoding="utf-8"), sep="\n", file=sys.stderr
        )
