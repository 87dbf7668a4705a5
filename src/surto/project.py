"""Where the workflow is, and setting up a folder to run it in."""

import re
from pathlib import Path

from surto.errors import SurtoError
from surto.files import write_text
from surto.imports import PACKAGE_ROOT

CONFIG = Path("config/config.yaml")
DOCS_LINK = re.compile(r"\[([^]]*)\]\(\.\./(docs/[^)#]*)[^)]*\)")  # dead outside the checkout


def workflow_root() -> Path:
    """The folder of the Snakefile: beside an installed package, or the checkout that holds it."""
    installed = PACKAGE_ROOT.parent / "surto_workflow"
    return installed if installed.is_dir() else PACKAGE_ROOT.parents[1]


def is_checkout() -> bool:
    """Its config is then one that the user edits, as well as every other folder's defaults."""
    return workflow_root().name != "surto_workflow"


def initialise(folder: Path, example: bool, language: str) -> None:
    """Write a config to start from, with the page that explains it."""
    if (folder / CONFIG).exists():
        raise SurtoError(f"{folder / CONFIG} already exists; edit it, or choose another folder")
    shipped = workflow_root() / "config"
    text = (shipped / ("example.yaml" if example else "config.yaml")).read_text(encoding="utf-8")
    write_text(folder / CONFIG, text.replace("\nlanguage: en\n", f"\nlanguage: {language}\n"))
    if not (manual := folder / "config/README.md").exists():
        keys = (shipped / "README.md").read_text(encoding="utf-8")
        write_text(manual, DOCS_LINK.sub(r"\1 (`\2` in surto's source)", keys))
