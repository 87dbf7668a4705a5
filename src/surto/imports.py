"""Which of the package's files a piece of code depends on."""

import re
from functools import cache
from pathlib import Path

PACKAGE_ROOT = Path(__file__).parent
# Not `ast`: parsing every module would take a tenth of a run that has nothing to do.
IMPORT = re.compile(r"^ *(?:from|import) (surto[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def _imported_by(file: Path) -> frozenset[Path]:
    modules: list[str] = []
    for module, names in IMPORT.findall(file.read_text(encoding="utf-8")):
        modules += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    paths = (
        PACKAGE_ROOT.joinpath(*module.split(".")[1:]).with_suffix(".py")
        for module in modules
        if module.startswith("surto.")
    )
    return frozenset(path for path in paths if path.is_file())


def modules_behind(file: Path) -> list[Path]:
    """Every module of this package that `file` imports, directly or not."""
    found: set[Path] = set()
    pending = [file]
    while pending:
        new = _imported_by(pending.pop()) - found
        found |= new
        pending += new
    return sorted(found)
