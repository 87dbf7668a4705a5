"""`surto refresh`."""

import os
import subprocess
import sys
from collections.abc import Sequence
from datetime import date
from enum import IntEnum
from pathlib import Path
from tempfile import TemporaryDirectory

from surto.config.load import configured, merged, read_config_file
from surto.errors import SurtoError
from surto.example.releases import write_example
from surto.files import write_json
from surto.imports import PACKAGE_ROOT
from surto.locks import REFRESH_LOCK, RUN_LOCK, take_lock
from surto.nightly import account
from surto.nightly.publish import publish
from surto.sources.fetch import OFFLINE_VARIABLE, Fetched, fetch
from surto.sources.read import KIND_OF_SOURCE
from surto.sources.store import Store

SHOWN_LINES = 30


class Outcome(IntEnum):
    """The exit codes. 2 is a mistake on the command line."""

    DONE = 0
    FAILED = 1
    PARTLY_DONE = 3
    BUSY = 75


def find_snakefile() -> Path:
    for snakefile in (Path("Snakefile"), PACKAGE_ROOT.parents[1] / "Snakefile"):
        if snakefile.is_file():
            return snakefile.resolve()
    raise SurtoError("there is no Snakefile here: run this in surto's folder")


def refresh(configfiles: Sequence[Path], cores: int) -> Outcome:
    """Bring the working directory's data and report up to date."""
    snakefile = find_snakefile()
    overrides = merged(*map(read_config_file, configfiles))
    config = configured(snakefile.parent, overrides)
    take_lock(REFRESH_LOCK)
    reading_lock = take_lock(RUN_LOCK)  # no run may be reading a copy that is replaced
    account.remember()
    fetched: dict[str, Fetched] = {}
    for source in KIND_OF_SOURCE:
        given = getattr(config.sources, source)
        fetched[source] = fetch(source, given, Store(Path("data/raw")), config, write_example)
        if fetched["cases"].receipt.path is None:
            raise SurtoError(fetched["cases"].problem)
    reading_lock.release()

    problems = [result.problem for result in fetched.values() if result.problem]
    for problem in problems:
        print(f"surto: {problem}", file=sys.stderr)
    _build(snakefile, overrides, cores)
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


def _build(snakefile: Path, overrides: dict[str, object], cores: int) -> None:
    """Run the workflow on the copies just stored. It decides by their bytes what to rerun."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(snakefile)]
    command += ["--cores", str(cores), "--forcerun", "fetch_source", "--quiet", "rules", "progress"]
    environment = os.environ | {OFFLINE_VARIABLE: "1"}
    with TemporaryDirectory() as folder:
        # Handed over as JSON, so that both programs read the same thing from any file.
        write_json(f"{folder}/config.json", overrides)
        command += ["--configfile", f"{folder}/config.json"]
        run = subprocess.run(command, env=environment, capture_output=True, errors="replace")
    if run.returncode:
        lines = run.stderr.splitlines()
        causes = [line for line in lines if line.startswith("surto: ")]
        print(*dict.fromkeys(causes or lines[-SHOWN_LINES:]), sep="\n", file=sys.stderr)
        raise SurtoError("the report could not be rebuilt; published/ is as it was")
