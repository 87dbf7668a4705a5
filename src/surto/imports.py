"""Which of the package's files a piece of code depends on."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE_ROOT = Path(__file__).parent


@cache
def _imported_by(file: Path) -> frozenset[Path]:
    modules: list[str] = []
    for node in _statements(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    paths = (
        PACKAGE_ROOT.joinpath(*module.split(".")[1:]).with_suffix(".py")
        for module in modules
        if module.startswith("surto.")
    )
    return frozenset(path for path in paths if path.is_file())


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk`, without the expressions, which are most of a tree and hold no import."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for inner in getattr(node, block, ()):
            yield from _statements(inner)


def modules_behind(file: Path) -> list[Path]:
    """Every module of this package that `file` imports, directly or not."""
    found: set[Path] = set()
    pending = [file]
    while pending:
        new = _imported_by(pending.pop()) - found
        found |= new
        pending += new
    return sorted(found)
