"""What the jobs return."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, overload

from miner.api.arguments import File, warning_job
from miner.files.writing import check_output
from miner.jobs import Job
from miner.model import candidates as model
from miner.reports import run_file
from miner.reports.run_names import names_of
from miner.reports.shapes_graph.exporting import export_shapes
from miner.syntax.display import display_text
from miner.syntax.english.sentences import sentence
from miner.syntax.names import Names
from miner.workflows.schema import exports, schemas
from miner.workflows.workspace import Workspace
from miner.workflows.writing import exporting

if TYPE_CHECKING:
    import rdflib


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A row of the run file, with its wording. The counts are None where none could be made."""

    id: str
    kind: str
    text: str
    label: str
    sentence: str
    reference: int | None
    confirmations: int | None
    exceptions: int | None
    sampled: bool
    ari: float | None = None
    likelihood: float | None = None
    fitness: float
    accepted: bool
    status: str
    recommended: bool
    confidence: float | None = None  # from 0 to 1; every recommended candidate has one
    explanation: str = ""
    row: str = ""
    notes: tuple[str, ...] = ()
    precision: float | None = None  # this and the next two: of a definition that was learnt
    recall: float | None = None
    length: int | None = None
    _found: model.Candidate = field(repr=False, compare=False)  # the value that it is made from
    _names: Names = field(repr=False, compare=False)


class Run(Sequence[Candidate]):
    """The candidates of one job, the recommended first."""

    def __init__(
        self,
        run: run_file.Run,
        names: Names,
        inputs: Sequence[Path],
        workspace: Workspace | None = None,
    ) -> None:
        self._workspace = workspace
        self._run, self._names, self._inputs = run, names, list(inputs)
        self.method, self.complete = run.method, run.complete

    def __len__(self) -> int:
        return len(self._run.candidates)

    def __iter__(self) -> Iterator[Candidate]:
        return iter(self._candidates)

    @overload
    def __getitem__(self, place: int) -> Candidate: ...
    @overload
    def __getitem__(self, place: slice) -> list[Candidate]: ...
    def __getitem__(self, place: int | slice) -> Candidate | list[Candidate]:
        return self._candidates[place]

    @property
    def recommended(self) -> list[Candidate]:
        return [candidate for candidate in self if candidate.recommended]

    @property
    def sure(self) -> list[Candidate]:
        """The recommended candidates with a confidence of 0.9 or more."""
        return [candidate for candidate in self if candidate._found.review.is_sure]

    def save(self, path: File) -> None:
        """Write the run file."""
        run_file.write_run(self._with_schema(None), self._output(path))

    def export_shapes(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        """Write a shapes graph in Turtle, adding to the shapes that the file already holds."""
        export_shapes(self._chosen(candidates), self._names, self._output(path))

    def export_axioms(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        """Write the axioms as an ontology of their own, in the syntax of the file's extension."""
        exporting.export_axioms(self._chosen(candidates), self._names, self._output(path))

    def export_table(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        """Write the candidates as CSV."""
        exporting.export_table(self._chosen(candidates), self._names, self._output(path))

    def export_shex(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        """Write the shapes as ShExC. A warning names the constraints that ShEx cannot express."""
        run, output = self._with_schema(None), self._output(path)
        exports.export_shex(run, self._chosen(candidates), output, warning_job())

    def export_diagram(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        """Draw the ontology as SVG, with these candidates, or the recommended, as suggestions."""
        output = self._output(path)
        chosen = None if candidates is None else self._chosen(candidates)
        exports.export_diagram(self._with_schema(warning_job()), output, chosen)

    def export_page(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        """Write one HTML file, with the diagram and a table for each class."""
        output, job = self._output(path), warning_job()
        chosen = None if candidates is None else self._chosen(candidates)
        exports.export_page(self._with_schema(job, chosen), output, job, chosen)

    def axioms_graph(self, candidates: Iterable[Candidate] | None = None) -> "rdflib.Graph":
        """Return as an rdflib graph what `export_axioms` would write."""
        from miner.api.in_memory import axioms_graph

        return axioms_graph(self._chosen(candidates), self._names)

    def shapes_graph(self, candidates: Iterable[Candidate] | None = None) -> "rdflib.Graph":
        """Return as an rdflib graph what `export_shapes` would write to a new file."""
        from miner.api.in_memory import shapes_graph

        return shapes_graph(self._chosen(candidates), self._names)

    @cached_property
    def _candidates(self) -> list[Candidate]:
        return [published(candidate, self._names) for candidate in self._run.candidates]

    def _chosen(self, candidates: Iterable[Candidate] | None) -> Sequence[model.Candidate]:
        if candidates is None:
            return self._run.candidates
        return [candidate._found for candidate in candidates]

    def _with_schema(
        self, job: Job | None, suggested: Sequence[model.Candidate] | None = None
    ) -> run_file.Run:
        """Return the run with what a diagram needs. One read from a file is left as it is."""
        if self._workspace is None:
            return self._run
        return schemas.with_schema(self._run, self._workspace, job, suggested=suggested)

    def _output(self, path: File) -> Path:
        """Return the path to write, after checking that it is none of the inputs."""
        check_output(Path(path), self._inputs)
        return Path(path)


@dataclass(frozen=True, kw_only=True)
class Suspect:
    """A line of the table of suspects."""

    node: str
    score: float
    property: str
    value: str
    reason: str
    kind: str
    id: str
    nodes: tuple[str, ...]  # more than one for a systematic defect


def read_run(path: File) -> Run:
    """Read a run file."""
    stored = run_file.read_run(Path(path))
    return Run(stored, names_of(stored), [])


def published(candidate: model.Candidate, names: Names) -> Candidate:
    """Return a candidate of the model as the API's plain value."""
    return Candidate(
        **run_file.main_fields(candidate),
        label=display_text(candidate.statement, names),
        sentence=sentence(candidate.statement, names),
        explanation=candidate.review.explanation,
        row=candidate.review.row,
        notes=candidate.notes,
        precision=candidate.fit.precision.share if candidate.fit else None,
        recall=candidate.fit.recall.share if candidate.fit else None,
        length=candidate.fit.length if candidate.fit else None,
        _found=candidate,
        _names=names,
    )
