"""One row for each place."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from surto.notes import Note
from surto.report.words import sentence
from surto.series.flags import reported
from surto.series.profile import Profile

STEADY = 0.05  # R(t) this close to 1 is not called growth or decline


@dataclass(frozen=True)
class Findings:
    """A place's tables, and the status and notes that each step left."""

    profile: Profile
    series: pd.DataFrame
    identified: pd.DataFrame
    steps: dict[str, dict[str, Any]]

    @property
    def notes(self) -> list[str]:
        notes: Iterable[Note] = (note for step in self.steps.values() for note in step["notes"])
        remarks = (f"In the cases file, {remark}." for remark in self.profile.remarks)
        return list(dict.fromkeys([*remarks, *map(sentence, notes)]))


def summarise(findings: Findings) -> dict[str, Any]:
    series, fit = findings.series, findings.identified
    status = findings.steps["identified"]["status"]
    r_eff = fit["r_eff_susceptible"].iloc[-1] if status == "ok" else np.nan
    if status == "ok" and np.isnan(r_eff):
        status = "too_few_cases"
    known = reported(series)
    last = series.iloc[-1].to_dict() if len(series) else {}
    return {
        "place": findings.profile.place,
        "name": findings.profile.title,
        "status": status,
        "as_of": last.get("date", pd.NaT),
        "r_eff": r_eff,
        "trend": trend(r_eff),
        "r_eff_paper": np.nan if np.isnan(r_eff) else fit["r_eff"].iloc[-1],
        "last_report": known["date"].iloc[-1] if len(known) else pd.NaT,
        "cases": last.get("cases", np.nan),
        "deaths": last.get("deaths", np.nan),
        "cases_last_week": known["new_cases"].tail(7).sum() if len(known) > 7 else np.nan,
        "population": findings.profile.population or np.nan,
        "repaired_days": int((series["flag"] != "").sum()),
        "scenario_status": findings.steps["transmission"]["status"],
        "simulated": findings.profile.simulated,
        "notes": " ".join(findings.notes),
    }


def trend(r_eff: float) -> str:
    if np.isnan(r_eff):
        return ""
    if round(abs(r_eff - 1), 2) <= STEADY:
        return "steady"
    return "growing" if r_eff > 1 else "shrinking"
