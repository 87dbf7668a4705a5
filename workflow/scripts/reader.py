"""What the scripts that write for readers share."""

from collections.abc import Callable
from typing import Any

import job as jobs

from surto.report.language import language


def run(main: Callable[[jobs.Job], None], script_globals: dict[str, Any]) -> None:
    """Like `job.run`, in the config's language."""
    language.set(script_globals["snakemake"].params.language)
    jobs.run(main, script_globals)
