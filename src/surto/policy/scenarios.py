"""What a scenario sets for each projected day, and the measures in it that can do nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surto.arrays import Floats
from surto.config.policy import Projection, Scenario, Vaccination
from surto.inference.outset import Outset, protection
from surto.notes import Note, note
from surto.policy.periods import covered


class Schedule(NamedTuple):
    """What a scenario sets for each projected day."""

    transmission: Floats
    isolation: Floats
    protected: Floats
    doses: Floats  # in all, since the outset

    @property
    def exposure(self) -> Floats:
        return self.transmission * (1 - self.isolation) * (1 - self.protected)


def schedule(outset: Outset, scenario: Scenario, projection: Projection) -> Schedule:
    days, change = projection.days, scenario.transmission
    ramp = np.minimum(np.arange(1, days + 1) / max(change.ramp_days, 1), 1)
    isolation = np.full(days, outset.isolation)
    for closure in scenario.lockdowns:
        during = covered(closure, outset.last_day, days)
        isolation[during] = np.maximum(isolation[during], closure.isolation)
    vaccinated, protected = _vaccinate(outset, scenario.vaccination, projection)
    doses = vaccinated * outset.population * projection.doses_per_course
    return Schedule(outset.level * (1 + (change.multiple - 1) * ramp), isolation, protected, doses)


def _vaccinate(outset: Outset, plan: Vaccination, projection: Projection) -> tuple[Floats, Floats]:
    """For each day, the share vaccinated since the outset, and v.

    For two weeks v is already settled by the doses given before.
    """
    pace = outset.vaccination_pace * (1 if plan.multiple is None else plan.multiple)
    if plan.doses_per_day is not None:
        pace = plan.doses_per_day / projection.doses_per_course / outset.population
    room = max(projection.vaccination_ceiling - outset.vaccinated[-1], 0)
    added = np.minimum(pace * np.arange(1, projection.days + 1), room)
    settled = outset.vaccine_efficacy * np.array(outset.vaccinated[1:])
    efficacy = outset.vaccine_efficacy if plan.efficacy is None else plan.efficacy
    immunised = np.concatenate([settled, settled[-1] + efficacy * added])
    return added, protection(immunised[: projection.days])


def idle_measures(
    outset: Outset, scenarios: Sequence[Scenario], projection: Projection
) -> list[Note]:
    """Notes on measures that can change nothing here, lest a zero be read as 'no benefit'."""
    notes = []
    for scenario in scenarios:
        for closure in scenario.lockdowns:
            if not covered(closure, outset.last_day, projection.days).any():
                notes.append(note("lockdown_outside", scenario=scenario.name))
            elif closure.isolation <= outset.isolation:
                notes.append(note("lockdown_too_weak", scenario=scenario.name))
    plans = [scenario.vaccination for scenario in scenarios]
    if any(plan != Vaccination() for plan in plans):
        if outset.vaccinated[-1] >= projection.vaccination_ceiling:
            notes.append(note("vaccination_at_ceiling"))
        elif outset.vaccination_pace == 0 and any(plan.multiple is not None for plan in plans):
            notes.append(note("vaccination_idle"))
    return notes
