"""The sentences for statuses, notes and flags."""

from surto.notes import Note

SIMULATED = "Simulated data: the places and the epidemic are fictional."
STATUSES = {
    "ok": "Fitted.",
    "no_cases": "No case has been reported.",
    "too_few_days": "There are too few days of data to fit.",
    "too_few_cases": "There are too few cases to fit.",
    "stopped": "The total has not changed for four weeks or more: reporting seems to have stopped.",
    "no_population": "The population is unknown. Give it in the config, under per_place.",
    "not_covid": "The scenario model and the prices are for COVID-19 only.",
}
NOTES = {
    "isolation_borrowed": "Isolation is that of {place}: this place has no series of its own.",
    "isolation_held": "Isolation data end on {since}; after that it is held at {level:.0%}.",
    "isolation_assumed": "There are no mobility data: isolation is assumed to stay at {level:.0%}.",
    "vaccination_borrowed": (
        "The share vaccinated is that of {place}: this place has no series of its own."
    ),
    "vaccination_held": "Vaccination data end on {since}; after that it is held at {level:.0%}.",
    "vaccination_assumed": "There are no vaccination data: nobody is assumed to be vaccinated.",
    "vaccination_not_begun": "The vaccination data begin after the last day: nobody is vaccinated.",
    "vaccination_idle": (
        "No vaccination is recorded in the last four weeks, so a multiple of its pace changes "
        "nothing. Give doses_per_day to try a campaign."
    ),
    "vaccination_at_ceiling": "Vaccination is at its ceiling, so its pace changes nothing.",
    "lockdown_outside": "The lockdown in '{scenario}' falls outside the projected days.",
    "lockdown_too_weak": (
        "The lockdown in '{scenario}' asks for no more isolation than there already is."
    ),
    "global_polynomial": (
        "Cases were smoothed with one polynomial of degree {degree}, which is unreliable on its "
        "last days."
    ),
    "depletion_ignored": (
        "The population is unknown, or smaller than the cases, so MdSIR ignores immunity."
    ),
    "out_of_reach": "On {days} day(s) MdSIR could not follow the cases within its bounds.",
    "pool_enlarged": (
        "So many cases were diagnosed that the scenario model would run out of people to infect. "
        "It counts each resident {multiple:.2f} times, standing in for reinfection."
    ),
    "fatality_widened": "Deaths per case come from the last {days} days: recent deaths are few.",
    "fatality_assumed": "The data have no deaths: {ratio:.1%} of cases are assumed fatal.",
    "fatality_blended": "Deaths are few, so the place's own ratio is drawn towards {ratio:.1%}.",
}
FLAGS = {
    "gap": "No report for the day; filled in between its neighbours",
    "spike": "A total that leapt and came back; replaced",
    "dip": "A total that dropped and came back; replaced",
    "revised": "The total was later revised down; the days before gave the difference up",
    "spread": "Reported in one batch after silent days; spread over them",
    "conflict": "Given twice with different totals; the later row was kept",
    "backlog": "The first total includes earlier days",
    "unreported": "The last total carried forward; treated as not yet reported",
    "stopped": "The total has stopped changing; left out",
    "early_source": "Taken from the early source, before the main one begins",
}


def sentence(note: Note) -> str:
    return NOTES[note["code"]].format(**note)


def scenario_label(name: str) -> str:
    text = name.replace("_", " ")
    return text[:1].upper() + text[1:]
