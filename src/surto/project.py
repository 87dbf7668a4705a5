"""A folder in which the workflow runs: setting one up, and calling Snakemake there."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from surto.errors import SurtoError
from surto.files import write_json, write_text
from surto.imports import PACKAGE_ROOT
from surto.series.places import Catalogue

CONFIG = Path("config/config.yaml")
CATALOGUE = Path("results/data/places.csv")
SHOWN_LINES = 30
PROGRESS = re.compile(r"(\d+) of (\d+) steps")


def workflow_root() -> Path:
    """The folder of the Snakefile: beside an installed package, or the checkout that holds it."""
    installed = PACKAGE_ROOT.parent / "surto_workflow"
    return installed if installed.is_dir() else PACKAGE_ROOT.parents[1]


def initialise(folder: Path, example: bool, language: str) -> None:
    """Write a config to start from, with the page that explains it."""
    if (folder / CONFIG).exists():
        raise SurtoError(f"{folder / CONFIG} already exists; edit it, or choose another folder")
    shipped = workflow_root() / "config"
    text = (shipped / ("example.yaml" if example else "config.yaml")).read_text(encoding="utf-8")
    write_text(folder / CONFIG, text.replace("\nlanguage: en\n", f"\nlanguage: {language}\n"))
    if not (manual := folder / "config/README.md").exists():
        write_text(manual, (shipped / "README.md").read_text(encoding="utf-8"))


def run_quietly(
    arguments: Sequence[str],
    overrides: Mapping[str, object],
    cores: int,
    environment: Mapping[str, str] | None = None,
    progress: bool = False,
) -> bool:
    """Run Snakemake, and pass on only what surto has to say. False if it failed."""
    lines: list[str] = []
    said: set[str] = set()
    with _snakemake(arguments, overrides, cores, environment or {}) as process:
        for line in process.stdout or ():
            lines.append(line)
            if progress and line.startswith(("surto: ", "atlas: ")) and line not in said:
                said.add(line)
                _show(line)
            elif progress and sys.stderr.isatty() and (steps := PROGRESS.match(line)):
                _show(f"Step {steps[1]} of {steps[2]} known so far")
    if progress:
        _show("")
    if process.returncode:
        causes = dict.fromkeys(line for line in lines if line.startswith("surto: "))
        unsaid = [line for line in causes if line not in said] if causes else lines[-SHOWN_LINES:]
        _show("".join(unsaid))
    return not process.returncode


def catalogue(overrides: Mapping[str, object], cores: int) -> Catalogue:
    """The places in the cases file, which is fetched and read first if need be."""
    if not run_quietly([str(CATALOGUE)], overrides, cores, progress=True):
        raise SurtoError("the cases file could not be read")
    return Catalogue.from_csv(CATALOGUE)


@contextmanager
def _snakemake(
    arguments: Sequence[str],
    overrides: Mapping[str, object],
    cores: int,
    environment: Mapping[str, str],
) -> Iterator["subprocess.Popen[str]"]:
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)]
    command += ["--snakefile", str(workflow_root() / "Snakefile")]
    with TemporaryDirectory() as folder:
        # Handed over as JSON, so that both programs read the same thing from any file.
        write_json(f"{folder}/config.json", overrides)
        with subprocess.Popen(
            [*command, "--configfile", f"{folder}/config.json"],
            env={**os.environ, **environment},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        ) as process:
            yield process


def _show(text: str) -> None:
    """On a terminal, over the line of progress."""
    print("\r\033[K" * sys.stderr.isatty() + text, end="", file=sys.stderr, flush=True)
