"""`surto refresh`."""

import sys
from collections.abc import Sequence
from datetime import date
from enum import IntEnum
from pathlib import Path

from surto.config.load import configured, merged, read_config_file
from surto.errors import SurtoError
from surto.example.releases import write_example
from surto.locks import REFRESH_LOCK, RUN_LOCK, take_lock
from surto.nightly import account
from surto.nightly.publish import publish
from surto.project import workflow_root
from surto.runner import run_quietly
from surto.sources.fetch import OFFLINE_VARIABLE, Fetched, fetch
from surto.sources.read import KIND_OF_SOURCE
from surto.sources.store import Store


class Outcome(IntEnum):
    """The exit codes. 2 is a mistake on the command line."""

    DONE = 0
    FAILED = 1
    PARTLY_DONE = 3
    BUSY = 75


def refresh(configfiles: Sequence[Path], cores: int) -> Outcome:
    """Bring the working directory's data and report up to date."""
    overrides = merged(*map(read_config_file, configfiles))
    config = configured(workflow_root(), overrides)
    take_lock(REFRESH_LOCK)
    reading_lock = take_lock(RUN_LOCK)  # no run may be reading a copy that is replaced
    account.remember()
    fetched: dict[str, Fetched] = {}
    for source in [*KIND_OF_SOURCE, *["coordinates"] * Path("results/atlas").exists()]:
        given = getattr(config.sources, source)
        fetched[source] = fetch(source, given, Store(Path("data/raw")), config, write_example)
        if fetched["cases"].receipt.path is None:
            raise SurtoError(fetched["cases"].problem)
    reading_lock.release()

    problems = [result.problem for result in fetched.values() if result.problem]
    for problem in problems:
        print(f"surto: {problem}", file=sys.stderr)
    _build(overrides, cores)
    take_lock(RUN_LOCK)
    publish(Path("results"))
    outcomes = {source: result.outcome for source, result in fetched.items()}
    changed, lines = account.settle(date.today())
    verdict = "Updated" if changed or "updated" in outcomes.values() else "Unchanged"
    listed = ", ".join(f"{source} {end}" for source, end in outcomes.items() if end != "off")
    print(f"{'Failed' if outcomes['cases'] == 'failed' else verdict}: {listed}.")
    print(*lines, sep="\n")
    if outcomes["cases"] == "failed":
        return Outcome.FAILED
    return Outcome.PARTLY_DONE if problems else Outcome.DONE


def _build(overrides: dict[str, object], cores: int) -> None:
    """Run the workflow on the copies just stored. It decides by their bytes what to rerun."""
    options = ["--forcerun", "fetch_source", "--quiet", "rules", "progress"]
    if not run_quietly(options, overrides, cores, {OFFLINE_VARIABLE: "1"}):
        raise SurtoError("the report could not be rebuilt; published/ is as it was")
