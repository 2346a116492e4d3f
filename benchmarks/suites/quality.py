"""Whether what a survey recommends is right: by HermiT, pySHACL, unseen data and known answers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Figure, corpus
from benchmarks.quality_checks import (
    Validator,
    held_out,
    inclusion_shares,
    recommended,
    recovered_inclusions,
    reviewed_survey,
    with_and_without_an_index,
)
from miner.jobs import Job
from miner.ontology.opening import open_ontology
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.hermit_check import reasoner_available, reasoner_problems
from miner.syntax.display import kind_name
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

GRAPHS = {
    "Mondial": ("mondial/mondial-meta.n3", "mondial/mondial-europe.n3.gz"),
    "AIFB": ("aifb/aifb-fixed_complete.n3.gz",) * 2,
    "Carcinogenesis": ("carcinogenesis/carcinogenesis.owl.gz",) * 2,
    "DBpedia77k": ("dbpedia/dbpedia_2015-04.owl.gz", "dbpedia/dbpedia77k-derived.nt.gz"),
}


def run(scratch: Path) -> Iterator[Figure]:
    for name in GRAPHS:
        workspace = opened(name)
        yield from by_hermit(name, workspace)
        yield from on_the_other_half(name, workspace)
        yield from by_pyshacl(name, workspace)
        yield as_on_a_server(name, workspace)
    bare = opened("DBpedia77k", with_ontology=False)
    yield from by_hermit("DBpedia77k without its ontology", bare)
    yield from on_the_other_half("DBpedia77k without its ontology", bare)
    yield as_on_a_server("DBpedia77k without its ontology", bare)
    yield from withheld_hierarchy(bare)
    yield from withheld_properties()


def opened(name: str, with_ontology: bool = True) -> Workspace:
    ontology, data = (corpus() / "graphs" / file for file in GRAPHS[name])
    return open_workspace(ontology if with_ontology else None, DataSource((str(data),)), Job())


def by_hermit(name: str, workspace: Workspace) -> Iterator[Figure]:
    axioms = [one.statement for one in recommended(reviewed_survey(workspace), "axiom")]
    work = f"{name}: HermiT on all {len(axioms)} recommended axioms"
    if not reasoner_available():
        yield Figure(work, "not run: no Java")
        return
    job = Job()
    problems = reasoner_problems(workspace.ontology, axioms, workspace.names, job)
    found = " ".join(problem.message for problem in problems)
    measured = " ".join([found or "No new unsatisfiable class or inconsistency.", *job.warnings])
    yield Figure(work, measured, "none", not problems)


def by_pyshacl(name: str, workspace: Workspace) -> Iterator[Figure]:
    validator, candidates = Validator(workspace), reviewed_survey(workspace)
    shapes = recommended(candidates, "shape")
    found, counted = validator.found(shapes), validator.counted(shapes)
    yield Figure(
        f"{name}: pySHACL on all {len(shapes)} recommended shapes",
        f"{found.results:,} violations on {len(found.nodes):,} nodes",
        f"{counted.results:,} on the same {len(counted.nodes):,}",
        found == counted,
    )
    axioms = [one for one in recommended(candidates, "axiom") if one.shape]
    found, counted = validator.found(axioms), validator.counted(axioms)
    yield Figure(
        f"{name}: pySHACL on the shapes of {len(axioms)} recommended axioms",
        f"{len(found.nodes):,} nodes violate",
        f"the same {len(counted.nodes):,}",
        found.nodes == counted.nodes,
    )
    strict = [one for one in recommended(reviewed_survey(workspace, error_rate=0)) if one.shape]
    results = validator.found(strict).results
    work = f"{name}: pySHACL on all {len(strict)} recommendations at error rate 0"
    yield Figure(work, f"{results:,} violations", "0", not results)


def on_the_other_half(name: str, workspace: Workspace) -> Iterator[Figure]:
    result = held_out(workspace)
    for least, target in ((0.9, "98%"), (0.95, "")):
        held, tried = result.holding(least)
        yield Figure(
            f"{name}: recommendations from half of the nodes that hold in {least:.0%} on the rest",
            f"{held / tried:.1%}: {held} of {tried} ({result.untried} more have no trials)",
            target,
            held / tried >= 0.98 if target else None,
        )
    kinds = Counter(kind for kind, _ in result.shares)
    cells = (
        "{} {}/{}".format(kind, *result.holding(0.95, kind)) for kind, _ in kinds.most_common()
    )
    yield Figure(f"{name}: the same at 95% by kind", ", ".join(cells))


def as_on_a_server(name: str, workspace: Workspace) -> Figure:
    indexed, counted = with_and_without_an_index(workspace)
    return Figure(
        f"{name}: axioms recommended with the index, and from the counts alone",
        f"{len(indexed)} and {len(counted)}, of which {len(indexed & counted)} are shared",
    )


def withheld_hierarchy(bare: Workspace) -> Iterator[Figure]:
    """The data follows a later hierarchy than the ontology's: in it, no Person is an Agent."""
    ontology = open_ontology(corpus() / "graphs" / GRAPHS["DBpedia77k"][0], Job())
    shares, candidates = inclusion_shares(bare.dataset, 30), reviewed_survey(bare)
    stated = [pair for pair in shares if pair[1] in ontology.hierarchy.ancestors(pair[0])]
    for what, truth, is_target in (
        (
            "of its ontology that are true in the data",
            [p for p in stated if shares[p] >= 0.9],
            True,
        ),
        ("of its ontology, those false in the data too", stated, False),
        ("without exception in the data", [pair for pair in shares if shares[pair] == 1], True),
    ):
        found = recovered_inclusions(truth, candidates)
        yield Figure(
            f"DBpedia77k, ontology withheld: the {found.total} inclusions {what}",
            f"{found.share:.1%}: {found.following} follow, {found.asked} through a question",
            "95%" if is_target else "",
            found.share >= 0.95 if is_target else None,
        )


def withheld_properties() -> Iterator[Figure]:
    """Mondial's data has only the most specific types, so the rest of its ontology stays."""
    whole = opened("Mondial")
    used = whole.dataset.properties(Job())
    withheld = {
        axiom
        for axiom in whole.ontology.axioms
        if kind_name(axiom) in ("domain", "range", "functional") and axiom.property.iri in used
    }
    rest = replace(whole.ontology, axioms=whole.ontology.axioms - withheld)
    candidates = reviewed_survey(whole.with_ontology(rest, Job()))
    reasoner = Reasoner(rest)
    given = {axiom for axiom in withheld if reasoner.why(axiom) is not None}
    reasoner.assume(one.statement for one in recommended(candidates, "axiom"))
    wanted = sorted(withheld - given, key=str)
    counts = dict(zip(wanted, whole.dataset.count(wanted, Job()), strict=True))
    for kind in ("domain", "range", "functional"):
        axioms = [axiom for axiom in wanted if kind_name(axiom) == kind]
        missed = [axiom for axiom in axioms if reasoner.why(axiom) is None]
        few = [axiom for axiom in missed if counts[axiom].reference < 22]
        false = [axiom for axiom in missed if axiom not in few and counts[axiom].share < 0.95]
        yield Figure(
            f"Mondial: its {len(axioms)} {kind} axioms withheld",
            f"{len(axioms) - len(missed)} follow from the recommendations; of the rest, {len(few)} "
            f"have under 22 trials and {len(false)} fail on the data",
        )
