"""The names under which the search's policies are reported."""

NO_MEASURE, FEWEST_DEATHS, FEWEST_DAYS = "no_measure", "fewest_deaths", "fewest_lockdown_days"
CLOSEST = "closest_to_icu_limit"
CHOSEN = (FEWEST_DEATHS, FEWEST_DAYS, CLOSEST)
