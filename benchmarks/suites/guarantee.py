"""Whether accepting all the recommended axioms of a survey does damage.

HermiT is the judge, and OWL 2 RL where HermiT does not finish with the data.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.corpus_graphs import opened, surveyed
from benchmarks.damage import classified, is_consistent_in_rl, unannounced
from benchmarks.harness import Figure, Skipped, corpus
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.terms import Triple, local_name
from miner.ontology.held_shapes import without_shapes
from miner.ontology.reasoning.assertions import assertions
from miner.ontology.reasoning.hermit import ReasonerError, is_assertion, is_consistent
from miner.review.hermit_check import reasoner_available
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

_SECONDS = 120  # for each run of HermiT


def run(scratch: Path) -> Iterator[Figure]:
    if not reasoner_available():
        raise Skipped("HermiT needs Java")
    for name, workspace in _workspaces():
        axioms = [
            candidate.statement
            for candidate in surveyed(workspace).candidates
            if candidate.review.recommended and isinstance(candidate.statement, Axiom)
        ]
        triples = without_shapes(workspace.ontology.outline)
        work = f"{name}, {len(axioms)} axioms"
        for part, judge in (("classes", _classes), ("data", _data)):
            try:
                finding, is_met = judge(workspace, triples, axioms)
            except TimeoutError:
                finding, is_met = "too much for HermiT", None
            except ReasonerError as error:
                finding, is_met = str(error).splitlines()[0], None
            yield Figure(f"{work}: {part}", finding, "no damage", is_met)


def _workspaces() -> Iterator[tuple[str, Workspace]]:
    yield from ((name, opened(name)) for name in ("example", "Mondial"))
    for folder in sorted(path.parent for path in corpus().glob("experts/*/bare.nt.gz")):
        source = DataSource((str(folder / "data.nt.gz"),))
        yield folder.name, open_workspace(folder / "bare.nt.gz", source, Job())


def _classes(
    workspace: Workspace, triples: Sequence[Triple], axioms: list[Axiom]
) -> tuple[str, bool | None]:
    schema = [triple for triple in triples if not is_assertion(triple)]
    if (before := classified(schema, [], _SECONDS)) is None:
        return "inconsistent before", None
    if (after := classified(schema, axioms, _SECONDS)) is None:
        return "inconsistent", False
    moved = sorted(unannounced(before, after, axioms))
    listed = ", ".join(f"{local_name(lower)} under {local_name(upper)}" for lower, upper in moved)
    return listed or "none emptied or moved", not moved


def _data(
    workspace: Workspace, triples: Sequence[Triple], axioms: list[Axiom]
) -> tuple[str, bool | None]:
    whole = workspace.dataset.whole
    assert whole
    triples = [*triples, *assertions(whole.typed, workspace.ontology, axioms)]
    try:
        judge, is_sound = "HermiT", is_consistent(triples, axioms, Job(), _SECONDS)
        was_sound = is_sound or is_consistent(triples, [], Job(), _SECONDS)
    except TimeoutError:
        judge, is_sound = "OWL 2 RL", is_consistent_in_rl(triples, axioms)
        was_sound = is_sound or is_consistent_in_rl(triples, [])
    if not was_sound:
        return f"inconsistent before, by {judge}", None
    return f"{'consistent' if is_sound else 'inconsistent'}, by {judge}", is_sound
