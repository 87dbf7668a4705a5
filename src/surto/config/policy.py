"""Scenarios and prices."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from surto.config.section import Section, Share

# Names are also keys in tables that spreadsheets open, so none may look like a formula.
Name = Annotated[str, Field(pattern=r"^\w[^\r\n\t]*$", max_length=60)]
PAPER_YEAR = 2021


class Period(Section):
    start: NonNegativeInt | date = 0  # a number counts days after the last report
    days: PositiveInt = 21


class Lockdown(Period):
    isolation: Share = 0.65


class TransmissionChange(Section):
    multiple: float = Field(default=1, ge=0, le=10)
    ramp_days: NonNegativeInt = 0


class Vaccination(Section):
    multiple: NonNegativeFloat | None = None
    doses_per_day: NonNegativeFloat | None = None
    efficacy: Share | None = None

    @model_validator(mode="before")
    @classmethod
    def _shorthands(cls, given: object) -> object:
        if isinstance(given, str):
            if given not in ("present", "none"):
                raise ValueError("write present, none, {multiple: 2} or {doses_per_day: 5000}")
            return {"multiple": 1 if given == "present" else 0}
        return given

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        if self.multiple is not None and self.doses_per_day is not None:
            raise ValueError("give multiple or doses_per_day, not both")
        return self


class Scenario(Section):
    name: Name
    compared_with: Name | None = None
    transmission: TransmissionChange = TransmissionChange()
    lockdowns: tuple[Lockdown, ...] = ()
    vaccination: Vaccination = Vaccination()


class Projection(Section):
    days: int = Field(default=97, ge=1, le=1500)
    vaccination_ceiling: float = Field(default=0.9, gt=0, lt=1)
    doses_per_course: PositiveInt = 2
    follow_up_days: int = Field(default=365, ge=28, le=1500)  # in which a rebound is looked for


class CirculationChange(Period):
    name: Name
    multiple: NonNegativeFloat | None = None
    p: Share | None = None

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        if (self.multiple is None) == (self.p is None):
            raise ValueError("give either multiple or p")
        return self


class Circulation(Section):
    parameters: Literal["last_day", "mean_of_five"] = "mean_of_five"
    adherence_threshold: NonNegativeFloat = 1
    changes: tuple[CirculationChange, ...] = ()


class BySeverity(Section):
    mild: NonNegativeFloat
    ward: NonNegativeFloat
    icu: NonNegativeFloat


class PriceYears(Section):
    treatment: int | None = None
    aid_payment: int | None = None
    dose: int | None = None
    lockdown_day: int | None = None


class Prices(Section):
    treatment: BySeverity = BySeverity(mild=158.00, ward=6358.76, icu=51493.90)
    severity: BySeverity = BySeverity(mild=0.814, ward=0.139, icu=0.047)
    aid_payment: PositiveFloat = 600
    dose: PositiveFloat = 60
    cheap_dose: PositiveFloat = 16
    # We know no source for these two, so they have no default.
    aid_recipients: NonNegativeInt | None = None
    lockdown_day: NonNegativeFloat | None = None
    aid_days: PositiveInt = 30  # that one payment covers
    years: PriceYears = PriceYears()

    def year_of(self, price: str) -> int | None:
        """As given; failing that the paper's year, if the price is still the paper's."""
        given: int | None = getattr(self.years, price)
        is_papers = getattr(self, price) == getattr(Prices(), price) and price != "lockdown_day"
        return given or (PAPER_YEAR if is_papers else None)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        total = self.severity.mild + self.severity.ward + self.severity.icu
        if abs(total - 1) > 1e-6:
            raise ValueError(f"the severity shares add up to {total:g}, not 1")
        return self
