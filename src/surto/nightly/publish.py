"""The last complete report, kept where no job can remove it.

Snakemake deletes a job's outputs before it starts. Its `update` flag would keep them, but after
a failure it restores them as if they were current, and the job is never run again.
"""

import shutil
import tempfile
from pathlib import Path

from surto.files import link_or_copy

PUBLISHED = Path("published")
EDITIONS = Path(".published")


def publish(results: Path) -> None:
    """Point `published` at a snapshot of the report, in one step."""
    EDITIONS.mkdir(exist_ok=True)
    edition = EDITIONS / Path(tempfile.mkdtemp(dir=EDITIONS)).name
    shutil.copytree(
        results,
        edition,
        ignore=lambda folder, names: _workings(Path(folder).relative_to(results), names),
        copy_function=link_or_copy,
        dirs_exist_ok=True,
    )
    pointer = EDITIONS / "pointer"
    pointer.unlink(missing_ok=True)
    pointer.symlink_to(edition)
    pointer.replace(PUBLISHED)
    for old in set(EDITIONS.iterdir()) - {edition}:
        shutil.rmtree(old)


def _workings(folder: Path, names: list[str]) -> list[str]:
    private = {0: "data", 2: "work"}.get(len(folder.parts))
    return [name for name in names if name == private or name.startswith(".")]
