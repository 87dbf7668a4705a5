"""The disease that a series counts, and its time constants."""

from dataclasses import dataclass

from surto.config.fitting import Disease, Reproduction
from surto.errors import SurtoError
from surto.names import squash

COVID = "covid19"
# 1/g, which in an SIR model is also the generation time. For the diseases that mosquitoes
# carry it is our round figure for the time from one human case to the next.
INFECTIOUS_DAYS = {COVID: 5.2, "dengue": 20.0, "chikungunya": 14.0, "zika": 20.0}
TITLES = {COVID: "COVID-19", "dengue": "Dengue", "chikungunya": "Chikungunya", "zika": "Zika"}
COVID_GENERATION_SD_DAYS = 2.8
OTHER_GENERATION_SD = 0.4  # as a share of the mean


@dataclass(frozen=True)
class Timing:
    generation_days: float
    generation_sd_days: float
    delay_days: int


def disease_name(settings: Disease, layout: str) -> str:
    if settings.name is None:
        return "dengue" if layout == "infodengue" else COVID
    name = squash(settings.name)
    return COVID if name == "covid" else name


def disease_title(settings: Disease, layout: str) -> str:
    return TITLES.get(disease_name(settings, layout)) or str(settings.name)


def is_assumed(settings: Disease, layout: str) -> bool:
    """A publisher's layout tells its disease. A user's own table does not."""
    return settings.name is None and layout == "own"


def is_covid(settings: Disease, layout: str) -> bool:
    return disease_name(settings, layout) == COVID


def infectious_days(settings: Disease, layout: str) -> float:
    days = settings.infectious_days or INFECTIOUS_DAYS.get(disease_name(settings, layout))
    if days is None:
        raise SurtoError(
            f"config: disease '{settings.name}' needs disease.infectious_days; only "
            f"{', '.join(INFECTIOUS_DAYS)} have a default"
        )
    return days


def timing(disease: Disease, settings: Reproduction, layout: str) -> Timing:
    mean = settings.generation_days or infectious_days(disease, layout)
    usual_sd = COVID_GENERATION_SD_DAYS if is_covid(disease, layout) else OTHER_GENERATION_SD * mean
    return Timing(mean, settings.generation_sd_days or usual_sd, settings.delay_days)
