"""Saying why a table is in none of the layouts, and what to change in it."""

from collections.abc import Collection

from surto.sources.grid import Content, candidate_headers
from surto.sources.layouts import headers

VALUES: dict[str, tuple[str, Collection[str]]] = {
    "cases": ("casos or cases", headers.ANY_CASES),
    "isolation": ("isolamento or isolation", headers.ISOLATION),
    "vaccinated": ("vacinados or vaccinated", headers.VACCINATED),
}
ONSET_WORDS = ("sintoma", "onset", "sinpri")
PER_PATIENT = ". A table with a row for each patient must first be counted by day"


def why_unrecognised(content: Content, kind: str) -> str:
    start = content[:200].decode(errors="replace") if isinstance(content, bytes) else content[:1]
    text = " ".join(str(start).strip().split("\n")[0].split())[:120]
    if not start or not text:
        return "line 1: the file is empty"
    if text.startswith("<"):
        return "line 1: this is a web page, not a table"
    if text.startswith("[EE]"):
        return f"line 1: InfoDengue answered with an error: {text}"
    # A title may hold the word 'data'; the header is likelier to be where the values are named.
    understood = VALUES[kind][1]
    found = candidate_headers(content)
    for header in sorted(found, key=lambda line: not any(n in understood for n in line.names)):
        if cause := _what_is_missing(header.names, kind):
            return f"line {header.line}: {cause}"
    return (
        f"line 1: found no header with a date column (data or date) and one for {VALUES[kind][0]}; "
        f"the file begins {text!r}"
    )


def _what_is_missing(names: list[str], kind: str) -> str | None:
    expected, understood = VALUES[kind]
    if any(name in headers.DATE for name in names):
        return f"found the dates, but no column for {expected}; give it such a header" + (
            PER_PATIENT if kind == "cases" else ""
        )
    if not any(name in understood for name in names):
        by_week = kind == "cases" and any(name in headers.WEEK for name in names)
        return f"found the weeks, but no column for {expected}" if by_week else None
    if any(word in name for name in names for word in ONSET_WORDS):
        return (
            "the dates are of symptom onset, so the last days are incomplete and would pass for a "
            "fall. Give dates of notification; or head this column 'data', and set as_of "
            "(or --as-of) to a day whose count is complete"
        )
    return f"found the column for {expected}, but none for the date; head it data or date"
