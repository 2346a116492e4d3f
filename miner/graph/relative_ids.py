"""Noticing files that mean one node by one relative id, which then is a node in each of them."""

import re
from collections.abc import Collection

from miner.graph.term_table import TermTable
from miner.jobs import Job

_FILE_IRI = re.compile(rb"<(file:[^>\n]*+)>\n")


def split_ids_warning(terms: TermTable, bases: Collection[str], job: Job) -> str | None:
    """Return a warning if one relative id was resolved against the bases of several files."""
    if len(bases) < 2:
        return None
    folders = {base.rpartition("/")[0] for base in bases}
    first_places: dict[str, str] = {}  # of each id, the file or folder that it was first seen in
    shared: dict[str, None] = {}
    for match in job.stoppable(_FILE_IRI.finditer(terms.text)):
        address = match[1].decode(errors="replace")
        place, _, fragment = address.partition("#")
        if place in bases:
            name = f"#{fragment}" if fragment else ""
        else:
            place, _, last_segment = address.rpartition("/")
            name = last_segment if place in folders else ""
        if name and first_places.setdefault(name, place) != place:
            shared[name] = None
    if not shared:
        return None
    first, more = next(iter(shared)), len(shared) - 1
    ids = f"ids {first!r} and {more:,} more are" if more else f"id {first!r} is"
    return (
        f"the relative {ids} in several files, and each file has its own node for that; if they "
        "mean the same nodes, give the files one base IRI (--base, or Data options in the window)"
    )
