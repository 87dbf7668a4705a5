"""The parts of the atlas: a state with its municipalities, and one for every other place."""

import hashlib
from collections.abc import Mapping
from typing import Any

NO_STATE = "none"
STATES_ALONE = "states"  # not a region: the states' own series, without their municipalities


def region_of(state: str) -> str:
    return state or NO_STATE


def region_digests(states: Mapping[Any, str], digests: Mapping[str, str]) -> dict[str, str]:
    """From each place's state and digest, one that changes when any place in the region does."""
    regions = {region_of(state): hashlib.sha256() for state in states.values()}
    regions[STATES_ALONE] = hashlib.sha256()
    for place, digest in digests.items():
        if place == states[place].lower():
            regions[STATES_ALONE].update(digest.encode())
        regions[region_of(states[place])].update(digest.encode())
    return {region: digest.hexdigest() for region, digest in regions.items()}
