"""Tidying what was accepted before it starts an ontology: superclasses, and disjoint siblings.

Both say more than the user has accepted, so they are only proposed. What she takes of them is one
step of her decisions.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from miner.errors import InputError
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Tolerance
from miner.model.claims import Claim, Claims, is_domain, owner_of
from miner.model.terms import Term, iri, is_iri, local_name, namespace_of
from miner.ontology.ontology import Ontology, terms_in
from miner.review.axioms.owl_dl import Profile
from miner.review.before_saving import structural_problems
from miner.review.disjoint_groups import (
    Group,
    by_level,
    disjoint_classes,
    disjointness_of,
    pairs_in,
    sibling_groups,
)
from miner.review.reasons import Wording
from miner.review.recurring_unions import RecurringUnion, recurring_unions
from miner.review.rows.rows import as_version_of
from miner.syntax.names import Kind
from miner.workflows.projects.decisions import Changes, Choice, Decision, Decisions
from miner.workflows.projects.edits import PendingEdits
from miner.workflows.running.widening import widened
from miner.workflows.workspace import Workspace

_BY_DEFINITION = "You named this superclass, so it holds by definition."
_CLASS_NAME = re.compile(r"[^\W\d_][\w -]*")


class DisjointSiblings(NamedTuple):
    """Siblings that share no instance, of which the user has accepted only some pairs."""

    members: Group
    new_pairs: int


class Proposals(NamedTuple):
    unions: Sequence[RecurringUnion] = ()
    siblings: Sequence[DisjointSiblings] = ()


def proposals(
    decisions: Decisions, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Proposals:
    """Return the ways to tidy what is accepted. Without data, none could be counted."""
    if workspace.data is None:
        return Proposals()
    claims, owns = Claims(workspace.names), workspace.ownership.owns
    return Proposals(
        recurring_unions(decisions.accepted(), claims, owns),
        _disjoint_siblings(decisions, workspace, tolerance, job),
    )


def superclass_terms(
    names: Mapping[RecurringUnion, str], decisions: Decisions, workspace: Workspace
) -> dict[RecurringUnion, Term]:
    """Return the superclass for each union that has a name, or raise if a name will not do.

    `water body` becomes `WaterBody`, in the namespace of the union's first class. The name of one
    of the user's classes means that class, which may be a member of the union.
    """
    own = filter(workspace.ownership.owns, _known_classes(decisions, workspace))
    known = {local_name(term): term for term in sorted(own)}
    taken = set(workspace.data_properties).union(*map(terms_in, decisions.unsaved_axioms()))
    taken.difference_update(known.values())
    terms = {}
    for union, typed in names.items():
        if not (name := typed.strip()):
            continue
        if not _CLASS_NAME.fullmatch(name):
            raise InputError(
                f"'{name}' cannot name a class: start with a letter, and use only letters, "
                "digits and spaces"
            )
        joined = "".join(word[0].upper() + word[1:] for word in name.split())
        term = terms[union] = known.get(joined) or iri(namespace_of(union.members[0]) + joined)
        if term in taken:
            raise InputError(f"the name '{local_name(term)}' is taken; choose another")
        taken.add(term)
    return terms


def tidying_changes(
    superclasses: Mapping[RecurringUnion, Term],
    siblings: Sequence[DisjointSiblings],
    decisions: Decisions,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Changes:
    """Return the one undo step that takes these proposals, or raise if they would do damage."""
    if not (superclasses or siblings):
        return {}
    parents = list(_parent_axioms(superclasses))
    ontology = Ontology(axioms=frozenset(parents), classes=frozenset(superclasses.values()))
    extended = workspace.with_ontology(ontology, job)
    changes: Changes = {}
    for parent in score(parents, extended.dataset, tolerance, job):
        named = replace(parent, shape=None, notes=(_BY_DEFINITION,))
        changes[parent.statement] = Decision(named, Choice.ACCEPTED)
    for union, term in superclasses.items():
        changes |= _restated(union, term, decisions, extended, tolerance, job)
    new_classes = ontology.classes.difference(_known_classes(decisions, workspace))
    changes |= _disjointness(siblings, new_classes, decisions, extended, tolerance, job)
    if new_classes != ontology.classes:
        _refuse_faults(changes, decisions, workspace, job)
    return changes


def _known_classes(decisions: Decisions, workspace: Workspace) -> set[Term]:
    """Return the named classes of the data, and those that the user has made by hand."""
    declared = PendingEdits.among(decisions).declared
    made = (term for term, kind in declared.items() if kind == Kind.CLASS)
    return {*filter(is_iri, workspace.data_classes), *made}


def _restated(
    union: RecurringUnion,
    term: Term,
    decisions: Decisions,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Changes:
    """Return the changes that say the union's rows of its superclass, which the workspace knows."""
    changes: Changes = {}
    for axiom in _axioms_of_shapes(union, term, workspace, tolerance, job):
        if not decisions.about(axiom.statement):
            changes.setdefault(axiom.statement, Decision(axiom, Choice.ACCEPTED))
    versions = widened(union.forms, term, workspace, tolerance, job)
    for form, version in zip(union.forms, versions, strict=True):
        before = decisions.about(form.statement)
        if before and version and version.statement != form.statement:
            changes[form.statement] = Decision(form, Choice.REJECTED, replaced=True)
            after = Decision(as_version_of(form, version), before.choice)
            changes[version.statement] = after.worded(before.wording)
    return changes


def _disjointness(
    siblings: Iterable[DisjointSiblings],
    new_classes: Collection[Term],
    decisions: Decisions,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Changes:
    """Return the changes that make siblings disjoint, but no class and its new superclass."""
    hierarchy = workspace.ontology.hierarchy
    groups = [
        level for group in siblings for level in by_level(group.members, hierarchy, new_classes)
    ]
    withdrawn = []
    for axiom, candidate in decisions.unsaved_axioms().items():
        classes = disjoint_classes(axiom)
        if any(hierarchy.is_strictly_below(*pair) for pair in permutations(classes, 2)):
            withdrawn.append((candidate, Choice.REJECTED))
            groups += by_level(classes, hierarchy, ())
    axioms = [disjointness_of(group) for group in groups]
    taken = [(axiom, Choice.ACCEPTED) for axiom in score(axioms, workspace.dataset, tolerance, job)]
    return decisions.changes_for([*withdrawn, *taken])


def _refuse_faults(changes: Changes, decisions: Decisions, workspace: Workspace, job: Job) -> None:
    """Raise if the changes conflict with what is accepted of a class that is made a superclass."""
    after = decisions.snapshot()
    after.take(changes)
    axioms, data = after.unsaved_axioms().values(), workspace.dataset.whole
    for problem in structural_problems(workspace.ontology, axioms, workspace.names, data, job):
        if problem.is_fault and not changes.keys().isdisjoint(problem.statements):
            raise InputError(f"an existing class does not fit as a superclass. {problem.message}")


def _parent_axioms(superclasses: Mapping[RecurringUnion, Term]) -> Iterator[ax.SubClassOf]:
    """Yield each superclass as a parent. One whose union lies within another's goes below it."""
    members = {term: set(union.members) for union, term in superclasses.items()}
    for term, own in members.items():
        inner = [other for other in members if members[other] < own]
        children = own.difference(*(members[other] for other in inner))
        children.update(
            other for other in inner if not any(members[other] < members[wider] for wider in inner)
        )
        for child in sorted(children - {term}):
            yield ax.SubClassOf(ex.Class(child), ex.Class(term))


def _axioms_of_shapes(
    union: RecurringUnion, term: Term, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate]:
    """Yield for each shape of the union the widest axiom that says it of the new class.

    An axiom with a miss is left out, since a reasoner would put that node in the class.
    """
    data, claims = workspace.dataset, Claims(workspace.names)
    profile = Profile(workspace.ontology, data.whole, Wording(workspace.names))
    for form in union.forms:
        (claim,) = claims.of(form.statement)
        if form.kind != "shape" or form.counts.misses:
            continue
        for axiom in _axioms_for(claim, ex.Class(term), workspace):
            if not profile.fault(axiom):
                (counted,) = score([axiom], data, tolerance, job)
                is_of_one_class = isinstance(axiom, ax.SubClassOf)  # which the shape has counted
                if is_of_one_class or (counted.counts.known and not counted.counts.misses):
                    yield as_version_of(form, counted)
                    break


def _axioms_for(claim: Claim, wanted: ex.Class, workspace: Workspace) -> Iterator[ax.Axiom]:
    """Yield the axioms about own terms that imply the claim with this class, the widest first."""
    property, owns = claim.property, workspace.ownership.owns
    if property is None or property.inverse:
        return
    if is_domain(claim) and owns(property.iri):
        has_literals = property.iri in workspace.names.entities(Kind.DATA_PROPERTY)
        yield ax.PropertyDomain(ex.DataProperty(property.iri) if has_literals else property, wanted)
    if isinstance(claim.test, ex.AllValuesFrom) and owns(property.iri):
        yield ax.PropertyRange(property, wanted)
    if isinstance(claim.test, ex.Quantified) and (owner := owner_of(claim)) and owns(owner):
        yield ax.SubClassOf(ex.Class(owner), replace(claim.test, filler=wanted))


def _disjoint_siblings(
    decisions: Decisions, workspace: Workspace, tolerance: Tolerance, job: Job
) -> list[DisjointSiblings]:
    """Return the groups that neither the data, a rejection nor an accepted axiom speaks against."""
    data, accepted = workspace.dataset, decisions.unsaved_axioms()
    groups = list(filter(None, map(disjoint_classes, accepted)))
    declined = [
        classes
        for decision in decisions
        if not decision.is_axiom and (classes := disjoint_classes(decision.candidate.statement))
    ]

    def may_be_disjoint(classes: Sequence[Term]) -> bool:
        if any(group.issubset(classes) for group in declined):
            return False
        (counts,) = data.count([disjointness_of(classes)], job)
        return counts.knows_exceptions and not counts.exceptions

    hierarchy = Ontology(axioms=frozenset(accepted)).hierarchy | data.hierarchy
    if not (found := sibling_groups(groups, hierarchy, may_be_disjoint)):
        return []
    axioms = score([disjointness_of(group) for group in found], data, tolerance, job)
    problems = structural_problems(
        workspace.ontology, [*accepted.values(), *axioms], workspace.names, data.whole, job
    )
    harmful = {statement for problem in problems for statement in problem.statements}
    return [
        DisjointSiblings(group, len(pairs_in([group]) - pairs_in(groups)))
        for group, axiom in zip(found, axioms, strict=True)
        if axiom.statement not in harmful
    ]
