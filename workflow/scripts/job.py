"""What every script shares: its log, its settings, and plain errors."""

import gc
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

# Before any library loads: collecting among their objects is a quarter of a short job's time.
gc.set_threshold(200_000)

from surto.config.schema import Config, PlaceConfig
from surto.errors import SurtoError
from surto.files import read_json, write_json
from surto.notes import Note, Status

Job = Any  # the `snakemake` object
log = logging.getLogger("surto")


def run(main: Callable[[Job], None], script_globals: dict[str, Any]) -> None:
    job = script_globals["snakemake"]
    console = logging.StreamHandler()
    console.setLevel(logging.WARNING)
    console.setFormatter(logging.Formatter("surto: %(message)s"))
    log.setLevel(logging.INFO)
    log.addHandler(console)
    try:
        log.addHandler(logging.FileHandler(job.log[0], "w", encoding="utf-8"))
        main(job)
    except (SurtoError, OSError) as error:
        log.error("%s", error)
        with Path("logs/problem.txt").open("a", encoding="utf-8") as problems:
            print(f"surto: {error}", file=problems)
        sys.exit(1)
    except Exception:
        log.exception("rule %s failed, which is a bug", job.rule)
        sys.exit(1)
    # Unloading pandas and numba takes longer than most jobs do, and everything is written.
    logging.shutdown()
    os._exit(0)


def place_settings(job: Job) -> PlaceConfig:
    """Only the keys that the rule passes in are the user's."""
    return PlaceConfig.model_validate(job.params.settings)


def shared_settings(job: Job) -> Config:
    return Config.model_validate(job.params.shared)


def settings_by_place(job: Job) -> Callable[[str], PlaceConfig]:
    """For a job on many places: a place's own settings if it has any, or else the shared ones."""
    own = {place: PlaceConfig.model_validate(given) for place, given in job.params.own.items()}
    shared = shared_settings(job)
    return lambda place: own.get(place, shared)


def read_step(job: Job, name: str) -> dict[str, Any]:
    step: dict[str, Any] = read_json(job.input[f"{name}_step"])
    return step


def write_step(job: Job, status: Status, notes: list[Note], **facts: Any) -> None:
    step = {"status": status, "notes": notes, **facts}
    log.info("%s", step)
    write_json(job.output.step, step)


def write_blanks(job: Job, status: Status) -> None:
    """Leave a status, and empty files for the rest, where an optional model cannot run."""
    for path in job.output:
        Path(path).touch()
    write_step(job, status, [])
