"""One row for each place."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from surto.forecast.predict import outlook
from surto.notes import Note
from surto.report.words import sentence
from surto.series.flags import reported
from surto.series.profile import Profile


@dataclass(frozen=True)
class Findings:
    """A place's tables, and the status and notes that each step left."""

    profile: Profile
    series: pd.DataFrame
    identified: pd.DataFrame
    forecast: pd.DataFrame
    steps: dict[str, dict[str, Any]]

    @property
    def notes(self) -> list[str]:
        notes: Iterable[Note] = (note for step in self.steps.values() for note in step["notes"])
        remarks = (f"In the cases file, {remark}." for remark in self.profile.remarks)
        return list(dict.fromkeys([*remarks, *map(sentence, notes)]))


def summarise(findings: Findings) -> dict[str, Any]:
    series, fit = findings.series, findings.identified
    rt = findings.steps["rt"]
    ahead = outlook(findings.forecast)
    next_week = ahead.iloc[0].to_dict() if len(ahead) else {}
    known = reported(series)
    last = series.iloc[-1].to_dict() if len(series) else {}
    return {
        "place": findings.profile.place,
        "name": findings.profile.title,
        "status": rt["status"],
        "as_of": last.get("date", pd.NaT),
        **rt["latest"],
        "r_eff_paper": fit["r_eff"].iloc[-1] if rt["status"] == "ok" and len(fit) else np.nan,
        "next_week": next_week.get("date", pd.NaT),
        **{f"next_week_{name}": next_week.get(name, np.nan) for name in ahead.columns[2:]},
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
