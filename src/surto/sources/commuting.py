"""A user's table of how many people go from one city to another each day."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from surto.config.data import Limits, Reading
from surto.errors import SurtoError
from surto.sources.containers import Unpacker
from surto.sources.encoding import to_utf8
from surto.sources.grid import candidate_headers, read_table
from surto.sources.numbers import parse_numbers
from surto.sources.table import Table

HEADERS = (
    ("origin", "origem", "from", "de"),
    ("destination", "destino", "to", "para"),
    ("people", "pessoas", "peopleaday", "peopleperday", "pessoaspordia", "commuters", "fluxo"),
)
Flows = dict[tuple[str, str], float]


def read_commuting(
    path: Path, resolve: Callable[[str], str], reading: Reading, limits: Limits
) -> Flows:
    """People a day by origin and destination, with names turned into ids by `resolve`."""
    for member in Unpacker(limits).members(path, str(path)):
        content = member.content
        if isinstance(content, bytes):
            content = to_utf8(content, member.where, reading.encoding)
        for header in candidate_headers(content):
            columns = [next((n for n in names if n in header.names), "") for names in HEADERS]
            if all(columns):
                table = read_table(content, member.where, header, columns.__contains__, None)
                return _flows(table, columns, resolve, reading)
    raise SurtoError(f"{path}, line 1: found no header with origin, destination and people")


def _flows(
    table: Table, columns: list[str], resolve: Callable[[str], str], reading: Reading
) -> Flows:
    def pair(origin: str, destination: str) -> tuple[str, str]:
        try:
            return resolve(origin), resolve(destination)
        except SurtoError as error:
            raise ValueError(str(error)) from error

    filled = sum(np.array(list(map(bool, cells)))[at] for cells, at in map(table.distinct, columns))
    table = table.rows(np.asarray(filled) > 1)  # a lone cell is a note
    people = parse_numbers(table, columns[2], reading, whole=True)
    pairs, pair_of_row = table.combine(columns[:2], pair)
    flows: Flows = {}
    for row, (index, count) in enumerate(zip(pair_of_row, people, strict=True)):
        if not count >= 0:
            raise table.error(row, "the number of people is empty or negative")
        if pairs[index] in flows:
            raise table.error(row, "this origin and destination were given before")
        flows[pairs[index]] = float(count)
    return {(origin, to): count for (origin, to), count in flows.items() if origin != to}
