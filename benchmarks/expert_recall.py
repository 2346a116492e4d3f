"""How much of what a graph's maintainers wrote in SHACL the recommendations also say.

An expert's constraint is one constraint of any kind on one class and one path. The data *supports*
it if it holds in 95% of its trials, with a Wilson lower bound of 0.85. It is *recalled* if
constraints that imply it, on the same path, reach 95% of the nodes that it puts to a trial. The
shapes of recommended axioms count, since they are exported too. Nothing here uses `miner.review`.

`python -m benchmarks.expert_recall dcat|qudt [RUN.json]` lists those that are missed.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.corpus_graphs import opened, surveyed
from benchmarks.harness import corpus
from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.evidence.shapes.nodes import Nodes
from miner.evidence.shapes.targets import Targets
from miner.evidence.sufficiency import wilson_bounds
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import contains, union
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate
from miner.model.terms import Term, datatype_of, is_literal, local_name
from miner.model.vocabulary import RDF, SH
from miner.reports.run_file import read_run
from miner.syntax.display import display_text
from miner.syntax.statements import id_of
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.workspace import Workspace

EXPERT_FILES = {
    "dcat": ("dcat/shapes-2.1.1.ttl", "dcat/shapes-ranges.ttl", "dcat/shapes-recommended.ttl"),
    "qudt": ("qudt/shapes.ttl",),
}
_HOLDS_FROM = 0.95
_LEAST_LOWER_BOUND = 0.85


class Recall(NamedTuple):
    recalled: list[sh.Shape]
    missed: list[sh.Shape]

    @property
    def share(self) -> float:
        return len(self.recalled) / (len(self.recalled) + len(self.missed))

    def __str__(self) -> str:
        return f"{self.share:.1%}: {len(self.recalled)} of {len(self.recalled + self.missed)}"


def expert_recall(name: str, workspace: Workspace, candidates: Iterable[Candidate]) -> Recall:
    typed = workspace.dataset.typed
    evaluator = ShapeEvaluator(typed, follow_typing=True)
    targets = Targets(typed, Nodes(typed.graph), follow_typing=True, sparql=None)
    ours = defaultdict(list)
    for candidate in candidates:
        if candidate.review.recommended and (shape := candidate.shape):
            for path, constraint in _on_paths(shape):
                ours[path].append((constraint, targets.focus_nodes(shape.targets, Job())))
    result = Recall([], [])
    for shape in sorted(set(_expert_constraints(name)), key=id_of):
        counts, examples, misses, _ = evaluator.outcome(shape, Job())
        lowest, _ = wilson_bounds(counts.confirmations, counts.reference)
        if counts.share >= _HOLDS_FROM and lowest >= _LEAST_LOWER_BOUND:
            ((path, wanted),) = _on_paths(shape)
            reached = union(nodes for one, nodes in ours[path] if _implies(one, wanted, typed))
            is_recalled = contains(reached, union([examples, misses])).mean() >= _HOLDS_FROM
            (result.recalled if is_recalled else result.missed).append(shape)
    return result


def _expert_constraints(name: str) -> Iterator[sh.Shape]:
    for file in EXPERT_FILES[name]:
        for shape in open_shapes(corpus() / "graphs" / file, Job()).shapes:
            classes = [one for one in shape.targets if one.kind == sh.TargetKind.CLASS]
            for path, constraint in _on_paths(shape):
                is_empty = constraint == sh.MinCount(0)
                # Every instance has a type, whatever the data.
                if not is_empty and (path, constraint) != (RDF.type, sh.MinCount(1)):
                    alone = frozenset({sh.on_path(path, constraint)})
                    yield from (sh.Shape(alone, targets=frozenset({one})) for one in classes)


def _on_paths(shape: sh.Shape) -> Iterator[tuple[sh.Path, sh.Constraint]]:
    for outer in shape.constraints:
        match outer:
            case sh.Property(sh.Shape(constraints, path, deactivated=False)):
                yield from ((path, constraint) for constraint in constraints)


def _implies(ours: sh.Constraint, theirs: sh.Constraint, typed: TypedGraph) -> bool:
    def entails(given: Iterable[sh.Constraint], wanted: sh.Nested) -> bool:
        return isinstance(wanted, sh.Shape) and all(
            any(_implies(one, other, typed) for one in given) for other in wanted.constraints
        )

    match ours, theirs:
        case _ if ours == theirs:
            return True
        case sh.Or(options), _:
            return all(entails(one.constraints, sh.node_shape(theirs)) for one in options)
        case sh.In(members), _ if len(members) > 1:
            return all(_implies(sh.In(frozenset({one})), theirs, typed) for one in members)
        case _, sh.Or(options):
            return any(entails([ours], option) for option in options)
        case _, sh.Node(inner):
            return entails([ours], inner)
        case (sh.MinCount(least) | sh.Qualified(_, int(least)), sh.MinCount(wanted)):
            return least >= wanted
        case sh.HasValue(), sh.MinCount(wanted):
            return wanted <= 1
        case sh.MaxCount(most), sh.MaxCount(wanted):
            return most <= wanted
        case sh.Pattern(regex, ""), sh.Pattern(wanted):
            return regex == wanted.replace(r"\d", "[0-9]")
        case sh.Class(lower), sh.Class(upper):
            return bool(contains(typed.instances(upper), typed.instances(lower)).all())
        case sh.Class(), sh.NodeKind(kind):
            return kind == SH.BlankNodeOrIRI
        case ((sh.Datatype() | sh.LanguageIn()), sh.NodeKind(kind)):
            return "Literal" in local_name(kind)
        case sh.NodeKind(narrow), sh.NodeKind(wide):
            return set(local_name(narrow).split("Or")) <= set(local_name(wide).split("Or"))
        case sh.LanguageIn(), sh.Datatype(datatype):
            return datatype == RDF.langString
        case sh.In(members), _:
            return all(_passes(member, theirs, typed) for member in members)
    return False


def _passes(value: Term, constraint: sh.Constraint, typed: TypedGraph) -> bool:
    match constraint:
        case sh.In(members):
            return value in members
        case sh.Class(term):
            return typed.graph.terms.id_of(value) in typed.instances(term).tolist()
    kind = sh.Datatype(datatype_of(value)) if is_literal(value) else sh.NodeKind(SH.IRI)
    return _implies(kind, constraint, typed)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.expert_recall")
    parser.add_argument("graph", choices=EXPERT_FILES)
    parser.add_argument("run", nargs="?", type=Path, help="default: a new survey")
    options = parser.parse_args()
    workspace = opened(options.graph)
    run = read_run(options.run, only_recommended=True) if options.run else surveyed(workspace)
    recall = expert_recall(options.graph, workspace, run.candidates)
    print(recall)
    for line in sorted(display_text(shape, workspace.names) for shape in recall.missed):
        print("missed:", line)


if __name__ == "__main__":
    main()
