"""What the scripts that reproduce a paper share."""

from collections.abc import Iterable
from pathlib import Path

from job import Job

from surto.report.canvas import Byline
from surto.report.words import CREDITS
from surto.sources.dataset import load_dataset
from surto.studies.claims import Claim, claims_table
from surto.studies.evidence import Evidence
from surto.tables import write_csv


def load_evidence(job: Job, places: Iterable[str]) -> Evidence:
    cases = load_dataset(job.input.cases, only=list(places))
    return Evidence(cases, load_dataset(job.input.get("early_cases")))


def byline(subject: str, evidence: Evidence) -> Byline:
    return Byline(subject, CREDITS.get(evidence.cases.layout, ""))


def write_claims(job: Job, claims: Iterable[Claim]) -> Path:
    """Give the folder for the figures, which are as many as the data allow."""
    folder = Path(job.output[0])
    write_csv(folder / "claims.csv", claims_table(folder.name, claims))
    return folder
