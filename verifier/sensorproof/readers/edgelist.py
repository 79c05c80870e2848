"""Edge lists: two nodes a row, and perhaps a weight."""

from sensorproof.model.errors import InputError
from sensorproof.readers.draft import Direction, Draft
from sensorproof.readers.source import Source


def read(source: Source) -> Draft:
    draft = Draft(Direction.UNSTATED)
    for number, line in enumerate(source.text.split("\n"), 1):
        row = line.replace(",", " ").split()
        if row and row[0][0] not in "#%" and row[0].lower() not in ("source", "from"):
            if len(row) < 2:
                raise InputError(f"line {number}: an edge needs two nodes")
            draft.add_edge(row[0], row[1], {"weight": row[2]} if row[2:] else None)
    return draft
