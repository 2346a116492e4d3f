"""Handing the schema to others: as a diagram, as a page, and as ShEx."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from miner.errors import InputError
from miner.files.writing import write_atomically
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.hierarchy import Hierarchy
from miner.reports.run_file import Run
from miner.reports.run_names import names_of
from miner.reports.schema.layout import Diagram, lay_out
from miner.reports.schema.page import schema_page
from miner.reports.schema.schema import Schema
from miner.reports.schema.selection import ALL, MAIN, NEIGHBOURS, select
from miner.reports.schema.svg import diagram_svg
from miner.reports.shex_schema import shex_schema
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.workflows.schema.schemas import schema_of, stored_background

_MOST_NAMED = 3  # constraints that ShEx left out, in a warning
_MOST_DRAWN_WHOLE = 80  # classes
_SETTINGS_WITH_CLASSES = ("classes", "mined_class", "defined")


def overview(schema: Schema, settings: Mapping[str, Any], is_for_page: bool = False) -> Diagram:
    """Return a diagram of the whole schema or, in a large one, around the classes of a run."""
    focus = [term for term in _classes_in(settings) if schema.main(term) in schema.sizes]
    if focus and len(schema.sizes) > MAIN.classes:
        reach = NEIGHBOURS
    elif is_for_page or len(schema.sizes) > _MOST_DRAWN_WHOLE:
        reach = MAIN
    else:
        reach = ALL
    return lay_out(schema, select(schema, focus, reach))


def _classes_in(settings: Mapping[str, Any]) -> list[str]:
    """Return the classes that a run's settings say it was made for."""
    classes: list[str] = []
    for name in _SETTINGS_WITH_CLASSES:
        setting = settings.get(name)
        values = setting if isinstance(setting, list | tuple) else [setting]
        classes += (value for value in values if isinstance(value, str))
    return classes


def check_is_svg(path: Path) -> None:
    """Refuse a path whose ending asks for a format other than SVG."""
    if path.suffix.lower() not in ("", ".svg"):
        raise InputError("a diagram is written as SVG, and the window also saves it as PNG", path)


def export_diagram(run: Run, path: Path, suggested: Sequence[Candidate] | None = None) -> int:
    """Write a run's diagram as SVG, and return how many classes it shows."""
    check_is_svg(path)
    diagram = overview(schema_of(run, suggested), run.settings)
    write_atomically(path, diagram_svg(diagram).encode())
    return len(diagram.boxes)


def export_page(
    run: Run, path: Path, job: Job, suggested: Sequence[Candidate] | None = None
) -> int:
    """Write a run's schema as an HTML page, and return how many classes it has."""
    return write_page(schema_of(run, suggested), run.settings, run.data, path, job)


def write_page(schema: Schema, settings: Mapping[str, Any], data: str, path: Path, job: Job) -> int:
    """Write a schema as an HTML page, and return how many classes it has."""
    page = schema_page(schema, overview(schema, settings, is_for_page=True), data, job)
    write_atomically(path, page.encode(errors="replace"))
    return len(schema.sizes)


def export_shex(run: Run, candidates: Iterable[Candidate], path: Path, job: Job) -> int:
    """Write some of a run's candidates as ShExC, as `write_shex` does."""
    names = names_of(run)
    return write_shex(
        candidates, names, stored_background(run).hierarchy | names.hierarchy, path, job
    )


def write_shex(
    candidates: Iterable[Candidate], names: Names, hierarchy: Hierarchy, path: Path, job: Job
) -> int:
    """Write the candidates as ShExC, warn of what is left out, and return the number of shapes."""
    text, shapes, left_out = shex_schema(
        candidates, names, Hierarchy() if names.typing.asserted_only else hierarchy
    )
    write_atomically(path, text.encode())
    if left_out:
        more = "; …" if len(left_out) > _MOST_NAMED else ""
        job.warn(
            f"ShEx cannot express {counted(len(left_out), 'constraint')}, listed at the top of"
            f" {path.name}: {'; '.join(left_out[:_MOST_NAMED])}{more}"
        )
    return shapes
