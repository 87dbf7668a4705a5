"""A place, as the readers name it."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from surto.names import slug, squash
from surto.sources.states import BY_CODE, BY_UF, State, find_state

UNKNOWN_CITY = re.compile(
    r"importadosindefinidos|casosemlocalizacaodefinida|(municipio)?ignorado|naoinformado"
)


@dataclass(frozen=True)
class Place:
    name: str
    kind: Literal["country", "state", "city", "other"]
    state: str = ""
    code: str = ""  # IBGE's, cut to six digits

    @property
    def label(self) -> str:
        """The place as one writes it in the config."""
        if self.kind == "city":
            return f"{self.name}/{self.state}"
        return {"country": "BR", "state": self.state}.get(self.kind, self.name)

    @cached_property
    def id(self) -> str:
        if slug(self.name):
            return slug(self.label)
        return f"place-{hashlib.sha256(self.label.encode()).hexdigest()[:8]}"


BRAZIL = Place("Brazil", "country")


def state_place(state: State) -> Place:
    return Place(state.name, "state", state.uf)


def named_state(text: str) -> Place:
    """The state on a row that must have one."""
    if state := find_state(text):
        return state_place(state)
    raise ValueError(f"'{text}' is not a state")


def six_digit_code(text: str) -> str:
    """'530010.0' and '5300108' both give '530010'. Anything else gives ''."""
    digits = re.sub(r"[.,\s]", "", re.sub(r"[.,]0{1,2}$", "", text.strip()))
    return digits[:6] if re.fullmatch(r"[0-9]{6,7}", digits) else ""


def city_place(name: str, uf: str = "", code: str = "") -> Place | None:
    """The municipality on a row, or None for cases that no municipality claims."""
    code = six_digit_code(code)
    if code.endswith("0000") or UNKNOWN_CITY.match(squash(name)):
        return None
    name, written_state = split_state(name)
    state = (BY_CODE.get(int(code[:2])) if code else None) or find_state(uf) or written_state
    if state is None:
        return Place(name or code, "other", code=code)
    return Place(name or code, "city", state.uf, code)


def split_state(text: str) -> tuple[str, State | None]:
    """Take the state off 'Pelotas/RS', 'Pelotas - RS' or 'Pelotas (RS)'."""
    text = " ".join(text.split())
    match = re.fullmatch(r"(.+?) ?(?:[/,(]| -) ?([A-Za-z]{2})\)?", text)
    if match and match[2].upper() in BY_UF:
        return match[1], BY_UF[match[2].upper()]
    return text, None


def named_place(text: str, uf: str = "", code: str = "") -> Place | None:
    """The place that free text names: Brazil, a state, a code, 'Name/UF' or anything else."""
    if squash(text) in ("br", "brasil", "brazil"):
        return BRAZIL
    if six_digit_code(text):
        return city_place("", uf, text)
    if not six_digit_code(code):
        state = BY_UF.get(text.strip().upper()) if text.strip() else find_state(uf)
        if state:
            return state_place(state)
    return city_place(text, uf, code)
