"""The jobs on an ontology and its data."""

import os
import sys
from collections.abc import Iterable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar, cast

from miner.api.arguments import File, as_tuple, context_pairs, warning_job
from miner.api.changes import Change, Check, change_of_row
from miner.api.results import Candidate, Run, Suspect
from miner.errors import InputError
from miner.evidence.extract import Sampling
from miner.files.writing import check_output
from miner.model import candidates as model
from miner.model.expressions import Class, Expression, OneOf
from miner.model.terms import Term, in_full
from miner.reports import run_file
from miner.reports.suspects.listing import nodes_of, plain_fields
from miner.reports.validation.validation import Validation
from miner.search.definitions.settings import DefinitionSettings
from miner.search.evolution.settings import DEFAULT_GRAMMAR, EvolutionSettings, Search
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.surveying import SurveySettings
from miner.syntax.axiom_list import parse_typed_axiom, parse_typed_expression
from miner.syntax.names import PROPERTY_KINDS, Kind
from miner.syntax.node_list import named_nodes
from miner.workflows.checking import check, suspects, validation
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.data.sources import DataSource
from miner.workflows.running import evolving
from miner.workflows.running.class_runs import ClassRunSettings
from miner.workflows.running.comparing import what_is_new
from miner.workflows.running.methods import (
    DEFINE,
    EVOLVE,
    MINE,
    MINE_IN_FULL,
    SCORE,
    SURVEY,
    Method,
    Settings,
)
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import class_named, open_workspace

if TYPE_CHECKING:
    import owlready2
    import rdflib

    InMemory: TypeAlias = rdflib.Graph | owlready2.Ontology

Choice = TypeVar("Choice", bound=StrEnum)
_TOLERANCE = model.Tolerance()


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
        held = data if _is_in_memory(data) else None  # an rdflib graph or an owlready2 ontology
        places = tuple(map(os.fspath, as_tuple(data or ()))) if held is None else ()
        source = DataSource(
            places,
            as_tuple(graphs),
            type_property,
            subclass_property,
            asserted_only,
            base=base,
            contexts=context_pairs(contexts),
        )
        if held is not None or _is_in_memory(ontology):
            from miner.api.in_memory import workspace_of

            opened = workspace_of(ontology, held, source, warning_job())
        else:
            path = Path(cast(File, ontology)) if ontology else None
            opened = open_workspace(path, source, warning_job())
        self._workspace = opened.with_own(as_tuple(own))
        self._data, self._names = self._workspace.dataset, self._workspace.names
        # The validation of each validated shape and its number there, by the shape's identity:
        # a validated shape follows the ontology, and an equal mined one does not.
        self._validated: dict[int, tuple[Validation, int]] = {}

    def mine(
        self,
        name: str | Iterable[str] | None = None,
        *,
        of: str | None = None,
        nodes: Iterable[str] | None = None,
        min_support: float = MiningSettings.min_support,
        depth: int = MiningSettings.depth,
        sample: int | None = MiningSettings.sample,
        sampling: str = MiningSettings.sampling.value,
        ignore: Iterable[str] = (),
        full: bool = False,
    ) -> Run:
        """Find the patterns that the instances of a class or an expression, or the nodes, share.

        With `full`, also survey the class and its properties, and define it. `name` may then be
        several classes.
        """
        if sum(subject is not None for subject in (name, of, nodes)) != 1:
            raise InputError("give one of a class, `of` and `nodes`")
        classes = self._classes(() if name is None else name)
        if full and not classes:
            raise InputError("`full` needs a class: an expression or nodes have only patterns")
        if name is not None:
            if len(classes) != 1 and not full:
                raise InputError("give one class, or several with `full`")
            mined: Expression = Class(classes[0])
        elif of is not None:
            mined = parse_typed_expression(of, self._names)
        else:
            mined = OneOf(frozenset(self._nodes(nodes) or ()))
        strategy = _choice(Sampling, sampling)
        settings = MiningSettings(
            mined, min_support, depth, sample, strategy, as_tuple(ignore), self._seed
        )
        if full:
            return self._search(MINE_IN_FULL, ClassRunSettings(classes, settings))
        return self._search(MINE, settings)

    def survey(self, *, classes: Iterable[str] = (), properties: Iterable[str] = ()) -> Run:
        """Find the axioms and shapes of the whole graph, or of these classes or properties."""
        settings = SurveySettings(
            classes=self._classes(classes),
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
        """Search what a grammar can write. `grammar` is a file, or the name of a shipped one."""
        text = evolving.load_grammar(os.fspath(grammar), warning_job())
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
        """Learn definitions of a class, the best first. With examples, the class may be new."""
        if positive is None:
            defined = self._names.resolve(name, Kind.CLASS)
        else:
            defined = class_named(name, self._workspace)
        sides = self._nodes(positive), self._nodes(negative)
        settings = DefinitionSettings(defined, *sides, depth, time, as_tuple(ignore), self._seed)
        return self._search(DEFINE, settings)

    def score(self, axioms: Iterable[str]) -> Run:
        """Score axioms in functional or Manchester syntax. The run keeps their order."""
        parsed = [parse_typed_axiom(text, self._names) for text in as_tuple(axioms)]
        return self._search(SCORE, parsed)

    def validate(self, shapes: File, *, report: File | None = None) -> Run:
        """Judge a shapes graph, and return a candidate for each shape that has a target.

        `report` is a file to write, whose name ends in .ttl, .html or .csv.
        """
        job, path = warning_job(), Path(shapes)
        wanted = open_shapes(path, job, self._workspace.source.contexts)
        if report:
            check_output(Path(report), [path, *wanted.imported, *self._workspace.input_files])
        result = validation.validate(wanted, self._workspace, job)
        for number in range(len(wanted.shapes), len(result.shapes)):  # the ill-formed shapes
            job.warn(f"{path}: {result.shape_text(number)}: {result.remark(number)}")
        for note in result.all_notes:
            job.warn(note)
        if report:
            validation.write_report(result, self._tolerance, Path(report), job)
        run = validation.as_run(wanted, result, self._workspace, self._tolerance, job)
        self._validated |= {id(shape): (result, place) for place, shape in enumerate(result.shapes)}
        return self._run(run, path)

    def check(
        self,
        shapes: File | Iterable[File] = (),
        *,
        since: File | Run | None = None,
        junit: File | None = None,
        report: File | None = None,
    ) -> Check:
        """Count the ontology's axioms and shapes, and those of `shapes`.

        `since` is an earlier check to compare with. `junit` and `report` are files to write.
        """
        job, workspace, paths = warning_job(), self._workspace, list(map(Path, as_tuple(shapes)))
        files = [open_shapes(path, job, workspace.source.contexts) for path in paths]
        inputs = [
            *workspace.input_files,
            *paths,
            *(path for file in files for path in file.imported),
        ]
        xml, page = (Path(path) if path else None for path in (junit, report))
        check.check_report_paths(xml, page, inputs)
        earlier = None if since is None else _stored(since)
        comparison = check.check(files, earlier, workspace, self._tolerance, job)
        check.write_reports(comparison, self._names, xml, page)
        return Check(comparison, self._names, inputs)

    def changes(self, run: Run, *, since: File | Run) -> list[Change]:
        """List the rows of a survey or a class that are new, changed or gone since another run."""
        changes = what_is_new(run._run, _stored(since), self._workspace, warning_job())
        return [change_of_row(change, self._names) for change in changes]

    def suspects(
        self,
        shapes: File | None = None,
        *,
        dismissed: Iterable[str] = (),
        table: File | None = None,
        page: File | None = None,
        repairs: File | None = None,
    ) -> list[Suspect]:
        """List what looks wrong in the data, the worst node first.

        `table`, `page` and `repairs` are files to write.
        """
        job, workspace = warning_job(), self._workspace
        outputs = suspects.outputs_of(table, page, repairs, None)
        inputs = [*workspace.input_files, *([Path(shapes)] if shapes else [])]
        for path in outputs.values():
            check_output(path, inputs)
        wanted = open_shapes(Path(shapes), job, workspace.source.contexts) if shapes else None
        listing = suspects.list_suspects(workspace, self._tolerance, job, wanted)
        listing = listing.without(set(as_tuple(dismissed)))
        for note in listing.notes:
            job.warn(note)
        for suffix, path in outputs.items():
            suspects.write_suspects(listing, path, suffix)
        return [
            Suspect(**plain_fields(finding), nodes=nodes_of(finding))
            for finding in listing.findings
        ]

    def misses(self, candidate: Candidate) -> list[str]:
        """Return the nodes that do not confirm the candidate, as IRIs or as `_:label`."""
        statement = candidate._found.statement
        if fit := candidate._found.fit:
            nodes = {*fit.wrongly_included, *fit.wrongly_excluded}
        elif (missed := candidate._found.missed) and missed.is_complete:
            nodes = set(missed.nodes)
        elif validated := self._validated.get(id(statement)):
            result, place = validated
            nodes = {violation.focus for violation in result.results(place, warning_job())}
        else:
            nodes = set(self._data.witnesses(statement, warning_job()).misses)
        return sorted(map(in_full, nodes))

    def _classes(self, names: Iterable[str]) -> tuple[Term, ...]:
        resolved = (self._workspace.resolve_class(name, warning_job()) for name in as_tuple(names))
        return tuple(dict.fromkeys(resolved))

    def _nodes(self, names: Iterable[str] | None) -> tuple[Term, ...] | None:
        return None if names is None else named_nodes(as_tuple(names), self._names)

    def _resolved(self, names: Iterable[str], *kinds: Kind) -> tuple[Term, ...]:
        return tuple(self._names.resolve(name, *kinds) for name in as_tuple(names))

    def _search(self, method: Method[Settings], settings: Settings) -> Run:
        return self._run(
            run_method(method, settings, self._workspace, self._tolerance, warning_job())
        )

    def _run(self, run: run_file.Run, *inputs: Path) -> Run:
        return Run(run, self._names, [*self._workspace.input_files, *inputs], self._workspace)


def _stored(run: File | Run) -> run_file.Run:
    return run._run if isinstance(run, Run) else run_file.read_run(Path(run))


def _is_in_memory(given: object) -> bool:
    """Tell whether this is an rdflib graph or an owlready2 ontology.

    A library that is not loaded has made nothing, and need not be loaded to tell.
    """
    kinds = (("rdflib", "Graph"), ("owlready2", "Ontology"))
    return any(isinstance(given, getattr(sys.modules.get(home), name, ())) for home, name in kinds)


def _choice(choices: type[Choice], text: str) -> Choice:
    if text not in set(choices):
        raise InputError(f"'{text}' is not one of {', '.join(choices)}")
    return choices(text)
