"""Tables with no dates, found by the names of their columns."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from surto.config.data import Limits, Reading
from surto.errors import SurtoError
from surto.sources.containers import Unpacker
from surto.sources.encoding import to_utf8
from surto.sources.grid import candidate_headers, read_table
from surto.sources.table import Table


def read_plain(
    path: Path, headers: Sequence[Sequence[str]], reading: Reading, limits: Limits, where: str
) -> tuple[Table, list[str]]:
    """The first table with one column of each group in `headers`, and those columns' names."""
    for member in Unpacker(limits).members(path, where):
        content = member.content
        if isinstance(content, bytes):
            content = to_utf8(content, member.where, reading.encoding)
        for header in candidate_headers(content):
            columns = [next((n for n in names if n in header.names), "") for names in headers]
            if all(columns):
                table = read_table(content, member.where, header, columns.__contains__, None)
                distinct = map(table.distinct, columns)
                filled = sum(np.array(list(map(bool, cells)))[at] for cells, at in distinct)
                return table.rows(np.asarray(filled) > 1), columns  # a lone cell is a note
    *others, last = (names[0] for names in headers)
    raise SurtoError(f"{where}, line 1: found no header with {', '.join(others)} and {last}")
