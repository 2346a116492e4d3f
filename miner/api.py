"""The Python API: the jobs of the command line, with plain values in and out."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast, overload

from miner.errors import InputError
from miner.evidence.extract import Sampling
from miner.files.writing import check_output
from miner.jobs import Job
from miner.model import candidates as model
from miner.model.axioms import Axiom
from miner.model.expressions import Class, Expression, OneOf
from miner.model.terms import Term, address_of, is_iri
from miner.reports import run_file
from miner.reports.shapes_graph.exporting import export_shapes
from miner.reports.suspects.listing import nodes_of, plain_fields
from miner.reports.validation.validation import Validation
from miner.search.definitions.settings import DefinitionSettings
from miner.search.evolution.settings import DEFAULT_GRAMMAR, EvolutionSettings, Search
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.surveying import SurveySettings
from miner.syntax.axiom_list import parse_typed_axiom, parse_typed_expression, typed_annotations
from miner.syntax.display import display_text
from miner.syntax.english.sentences import sentence
from miner.syntax.names import PROPERTY_KINDS, Kind, Names
from miner.syntax.node_list import named_nodes
from miner.workflows import evolving, exporting, saving, suspects, validation
from miner.workflows.methods import DEFINE, EVOLVE, MINE, SCORE, SURVEY, Method, Settings
from miner.workflows.naming import class_named
from miner.workflows.runs import run_method
from miner.workflows.saving_shapes import ShapesToSave
from miner.workflows.shapes_files import open_shapes
from miner.workflows.sources import DataSource
from miner.workflows.workspace import open_workspace

if TYPE_CHECKING:
    import owlready2
    import rdflib

    InMemory: TypeAlias = rdflib.Graph | owlready2.Ontology

File: TypeAlias = str | os.PathLike[str]
Choice = TypeVar("Choice", bound=StrEnum)
_TOLERANCE = model.Tolerance()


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
    explanation: str = ""
    row: str = ""
    notes: tuple[str, ...] = ()
    precision: float | None = None  # this and the next two: of a definition that was learnt
    recall: float | None = None
    length: int | None = None
    _found: model.Candidate = field(repr=False, compare=False)
    _names: Names = field(repr=False, compare=False)


class Run(Sequence[Candidate]):
    """The candidates of one job, the recommended first."""

    def __init__(self, run: run_file.Run, names: Names, inputs: Sequence[Path]) -> None:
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

    def save(self, path: File) -> None:
        run_file.write_run(self._run, self._output(path))

    def export_shapes(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        """Adds to the shapes that the file already holds."""
        export_shapes(self._chosen(candidates), self._names, self._output(path))

    def export_axioms(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        exporting.export_axioms(self._chosen(candidates), self._names, self._output(path))

    def export_table(self, path: File, candidates: Iterable[Candidate] | None = None) -> None:
        exporting.export_table(self._chosen(candidates), self._names, self._output(path))

    def axioms_graph(self, candidates: Iterable[Candidate] | None = None) -> "rdflib.Graph":
        """What `export_axioms` would write."""
        from miner.workflows.in_memory import axioms_graph

        return axioms_graph(self._chosen(candidates), self._names)

    def shapes_graph(self, candidates: Iterable[Candidate] | None = None) -> "rdflib.Graph":
        """What `export_shapes` would write to a new file."""
        from miner.workflows.in_memory import shapes_graph

        return shapes_graph(self._chosen(candidates), self._names)

    @cached_property
    def _candidates(self) -> list[Candidate]:
        return [_published(found, self._names) for found in self._run.candidates]

    def _chosen(self, candidates: Iterable[Candidate] | None) -> Sequence[model.Candidate]:
        return self._run.candidates if candidates is None else [one._found for one in candidates]

    def _output(self, path: File) -> Path:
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


class Miner:
    """Opens the ontology and the data once, for any number of jobs."""

    def __init__(
        self,
        data: "File | Iterable[File] | InMemory | None" = None,
        ontology: "File | InMemory | None" = None,
        *,
        graphs: Iterable[str] = (),
        type_property: str = "",
        subclass_property: str = "",
        asserted_only: bool = False,
        base: str = "",
        contexts: Mapping[str, File] | None = None,
        own: Iterable[str] = (),
        error_rate: float = _TOLERANCE.error_rate,
        alpha: float = _TOLERANCE.alpha,
        seed: int = 0,
    ) -> None:
        self._tolerance, self._seed = model.Tolerance(error_rate, alpha), seed
        if not _is_in_memory(data):
            data = data or ontology
        held = data if _is_in_memory(data) else None
        places = tuple(map(os.fspath, _listed(data or ()))) if held is None else ()
        source = DataSource(
            places,
            _listed(graphs),
            type_property,
            subclass_property,
            asserted_only,
            base=base,
            contexts=_pairs(contexts),
        )
        if held is not None or _is_in_memory(ontology):
            from miner.workflows.in_memory import workspace_of

            opened = workspace_of(ontology, held, source, _job())
        else:
            path = Path(cast(File, ontology)) if ontology else None
            opened = open_workspace(path, source, _job())
        self._workspace = opened.with_own(_listed(own))
        self._data, self._names = self._workspace.dataset, self._workspace.names
        # By identity: a validated shape follows the ontology, and an equal mined one does not.
        self._validated: dict[int, tuple[Validation, int]] = {}

    def mine(
        self,
        name: str | None = None,
        *,
        of: str | None = None,
        nodes: Iterable[str] | None = None,
        min_support: float = MiningSettings.min_support,
        depth: int = MiningSettings.depth,
        sample: int | None = MiningSettings.sample,
        sampling: str = MiningSettings.sampling.value,
        ignore: Iterable[str] = (),
    ) -> Run:
        """The patterns that the instances of a class or a class expression, or the nodes, share."""
        if sum(one is not None for one in (name, of, nodes)) != 1:
            raise InputError("give one of a class, `of` and `nodes`")
        if name is not None:
            mined: Expression = Class(self._names.resolve(name, Kind.CLASS))
        elif of is not None:
            mined = parse_typed_expression(of, self._names)
        else:
            mined = OneOf(frozenset(self._nodes(nodes) or ()))
        strategy = _choice(Sampling, sampling)
        settings = MiningSettings(
            mined, min_support, depth, sample, strategy, _listed(ignore), self._seed
        )
        return self._search(MINE, settings)

    def survey(self, *, classes: Iterable[str] = (), properties: Iterable[str] = ()) -> Run:
        """The axioms and shapes of the whole graph, or of these classes or properties."""
        settings = SurveySettings(
            classes=self._resolved(classes, Kind.CLASS),
            properties=self._resolved(properties, *PROPERTY_KINDS),
            seed=self._seed,
        )
        return self._search(SURVEY, settings)

    def evolve(
        self,
        grammar: File = DEFAULT_GRAMMAR,
        *,
        search: str = EvolutionSettings.search.value,
        population: int = EvolutionSettings.population,
        effort: int = EvolutionSettings.effort,
        time: float | None = EvolutionSettings.time,
    ) -> Run:
        """`grammar` is a file, or the name of a shipped grammar."""
        text = evolving.load_grammar(os.fspath(grammar), _job())
        kind = _choice(Search, search)
        settings = EvolutionSettings(kind, population, effort, time, seed=self._seed)
        return self._search(EVOLVE, evolving.EvolutionTask(text, settings))

    def define(
        self,
        name: str,
        *,
        positive: Iterable[str] | None = None,
        negative: Iterable[str] | None = None,
        depth: int = DefinitionSettings.depth,
        time: float | None = DefinitionSettings.time,
        ignore: Iterable[str] = (),
    ) -> Run:
        """Definitions of a class, the best first. With examples, the class may be a new one."""
        if positive is None:
            defined = self._names.resolve(name, Kind.CLASS)
        else:
            defined = class_named(name, self._workspace)
        sides = self._nodes(positive), self._nodes(negative)
        settings = DefinitionSettings(defined, *sides, depth, time, _listed(ignore), self._seed)
        return self._search(DEFINE, settings)

    def score(self, axioms: Iterable[str]) -> Run:
        """Axioms in functional or Manchester syntax. The run keeps their order."""
        parsed = [parse_typed_axiom(text, self._names) for text in _listed(axioms)]
        return self._search(SCORE, parsed)

    def validate(self, shapes: File, *, report: File | None = None) -> Run:
        """One candidate for each shape with a target. `report` ends in .ttl, .html or .csv."""
        job, path = _job(), Path(shapes)
        wanted = open_shapes(path, job, self._workspace.source.contexts)
        if report:
            check_output(Path(report), [path, *wanted.imported, *self._workspace.input_files])
        result = validation.validate(wanted, self._workspace, job)
        for number in range(len(wanted.shapes), len(result.shapes)):
            job.warn(f"{path}: {result.shape_text(number)}: {result.remark(number)}")
        for note in result.all_notes:
            job.warn(note)
        if report:
            validation.write_report(result, self._tolerance, Path(report), job)
        run = validation.as_run(wanted, result, self._workspace, self._tolerance, job)
        self._validated |= {id(shape): (result, place) for place, shape in enumerate(result.shapes)}
        return self._run(run, path)

    def suspects(
        self,
        shapes: File | None = None,
        *,
        dismissed: Iterable[str] = (),
        table: File | None = None,
        page: File | None = None,
        repairs: File | None = None,
    ) -> list[Suspect]:
        """The findings, worst node first. The last three are files to write."""
        job, workspace = _job(), self._workspace
        outputs = suspects.outputs_of(table, page, repairs, None)
        inputs = [*workspace.input_files, *([Path(shapes)] if shapes else [])]
        for path in outputs.values():
            check_output(path, inputs)
        wanted = open_shapes(Path(shapes), job, workspace.source.contexts) if shapes else None
        found = suspects.list_suspects(workspace, self._tolerance, job, wanted)
        found = found.without(set(_listed(dismissed)))
        for note in found.notes:
            job.warn(note)
        for suffix, path in outputs.items():
            suspects.write_suspects(found, path, suffix)
        return [Suspect(**plain_fields(one), nodes=nodes_of(one)) for one in found.findings]

    def misses(self, candidate: Candidate) -> list[str]:
        """The nodes that do not confirm the candidate: IRIs, and blank nodes as `_:label`."""
        statement = candidate._found.statement
        if fit := candidate._found.fit:
            nodes = {*fit.wrongly_included, *fit.wrongly_excluded}
        elif validated := self._validated.get(id(statement)):
            result, place = validated
            nodes = {one.focus for one in result.results(place, _job())}
        else:
            nodes = set(self._data.witnesses(statement, _job()).misses)
        return sorted(address_of(node) if is_iri(node) else node for node in nodes)

    def _nodes(self, names: Iterable[str] | None) -> tuple[Term, ...] | None:
        return None if names is None else named_nodes(_listed(names), self._names)

    def _resolved(self, names: Iterable[str], *kinds: Kind) -> tuple[Term, ...]:
        return tuple(self._names.resolve(name, *kinds) for name in _listed(names))

    def _search(self, method: Method[Settings], settings: Settings) -> Run:
        return self._run(run_method(method, settings, self._workspace, self._tolerance, _job()))

    def _run(self, run: run_file.Run, *inputs: Path) -> Run:
        return Run(run, self._names, [*self._workspace.input_files, *inputs])


def read_run(path: File) -> Run:
    stored = run_file.read_run(Path(path))
    return Run(stored, exporting.names_of(stored), [])


def add_axioms(
    ontology: File,
    axioms: Iterable[Candidate | str],
    *,
    with_shapes: bool = False,
    shapes_file: File | None = None,
    dry_run: bool = False,
    contexts: Mapping[str, File] | None = None,
) -> str:
    """Inserts the axioms into the file and returns the diff.

    Shapes among them are left out, unless `with_shapes` adds what `export_shapes` would write.
    With `shapes_file`, shapes go to that file, now and later.
    """
    job = _job()
    workspace = open_workspace(Path(ontology), DataSource(contexts=_pairs(contexts)), job)
    names, chosen = workspace.names, {}
    listed = _listed(axioms)
    for one in listed:
        if isinstance(one, str):
            chosen[parse_typed_axiom(one, names)] = typed_annotations(one, names)
        elif isinstance(one._found.statement, Axiom):
            chosen.setdefault(one._found.statement, [])
    shapes, found = None, [one for one in listed if isinstance(one, Candidate)]
    if shapes_file and not with_shapes:
        raise InputError("shapes_file needs with_shapes")
    if with_shapes and found:
        shapes = ShapesToSave(
            [one._found for one in found if one.kind == "shape"],
            found[0]._names,
            [one._found for one in found if one.kind == "axiom"],
            Path(shapes_file) if shapes_file else None,
        )
    edit = saving.plan_additions(workspace.ontology, chosen, job, chosen, shapes=shapes)
    if edit.reason and edit.diff:
        job.warn(f"{edit.reason}; they go to the companion {edit.path}")
    if not dry_run:
        saving.write_edit(edit, job)
    return edit.whole_diff


def _pairs(contexts: Mapping[str, File] | None) -> tuple[str, ...]:
    return tuple(f"{address}={os.fspath(file)}" for address, file in (contexts or {}).items())


def _published(found: model.Candidate, names: Names) -> Candidate:
    return Candidate(
        **run_file.main_fields(found),
        label=display_text(found.statement, names),
        sentence=sentence(found.statement, names),
        explanation=found.review.explanation,
        row=found.review.row,
        notes=found.notes,
        precision=found.fit.precision.share if found.fit else None,
        recall=found.fit.recall.share if found.fit else None,
        length=found.fit.length if found.fit else None,
        _found=found,
        _names=names,
    )


def _is_in_memory(given: object) -> bool:
    """A library that is not loaded has made nothing, and need not be loaded to tell."""
    kinds = (("rdflib", "Graph"), ("owlready2", "Ontology"))
    return any(isinstance(given, getattr(sys.modules.get(home), name, ())) for home, name in kinds)


def _listed(values: Any) -> tuple[Any, ...]:
    """One value where several are allowed is that one, not its characters."""
    return (values,) if isinstance(values, str | os.PathLike | Candidate) else tuple(values)


def _choice(choices: type[Choice], text: str) -> Choice:
    if text not in set(choices):
        raise InputError(f"'{text}' is not one of {', '.join(choices)}")
    return choices(text)


def _job() -> Job:
    return Job(on_warning=lambda message: warnings.warn(message, stacklevel=2))
