"""What the scripts that run scenarios share."""

from job import Job, read_step

from surto.config.schema import PlaceConfig
from surto.inference.drift import Drift
from surto.inference.outset import Outset
from surto.policy.ensemble import Ensemble, draw_ensemble
from surto.series.flags import reported
from surto.tables import read_csv


def load_ensemble(job: Job, settings: PlaceConfig) -> Ensemble | None:
    """None where the scenario model could not be fitted."""
    fit = read_step(job, "transmission")
    if fit["status"] != "ok":
        return None
    series, outset = reported(read_csv(job.input.series)), Outset.from_json(fit["outset"])
    return draw_ensemble(series, outset, Drift(**fit["drift"]), settings)
