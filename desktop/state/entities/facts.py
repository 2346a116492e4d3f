"""What the data says of an entity, and the facts about an individual wherever they stand."""

from collections.abc import Iterable

from desktop.state.entities.annotations import assertion
from desktop.state.entities.finding import learn_labels
from desktop.state.entities.sections import Entry, Heading, Sections, language_note, name_of
from miner.evidence.lookup import UNTYPED, End
from miner.jobs import Job
from miner.model.candidates import Counts
from miner.model.terms import Term, Triple, is_iri, is_literal, namespace_of
from miner.model.vocabulary import OWL, is_reserved
from miner.ontology.annotations import LABELS, SYNONYMS, may_annotate
from miner.syntax.names import PROPERTY_KINDS, Kind, Names
from miner.syntax.tokens import Role, Token, plain_text, spaced
from miner.workflows.workspace import Workspace

_MOST_TRIPLES = 1_000
_MOST_MENTIONS = 200

Pairs = list[tuple[Term, Term]]  # annotations, each as its property and its value


def facts_of(term: Term, kind: Kind, workspace: Workspace, job: Job) -> tuple[Sections, Pairs]:
    """Return the sections that the data gives an entity's page, and its annotations there."""
    data = workspace.data
    triples = data.describe(term, job)[:_MOST_TRIPLES] if data else []
    if kind == Kind.INDIVIDUAL:
        return _individual_facts(term, triples, workspace, job)
    annotations = [
        (property, value)
        for _, property, value in triples
        if is_literal(value) and may_annotate(property)
    ]
    is_used = kind in PROPERTY_KINDS and term in workspace.data_properties
    sections = _subjects_and_values(term, workspace, job) if is_used else {}
    return sections, annotations


def _individual_facts(
    term: Term, triples: list[Triple], workspace: Workspace, job: Job
) -> tuple[Sections, Pairs]:
    """Return an individual's types, values and usage, from the data and the ontology together."""
    data, ontology, names = workspace.data, workspace.ontology, workspace.names
    mentions = data.lookup().mentions(term, _MOST_MENTIONS + 1, job) if data else []
    if term in ontology.individuals:
        stated = [triple for triple in job.stoppable(ontology.outline) if term in triple]
        triples = [*triples, *((s, p, o) for s, p, o in stated if s == term)]
        mentions += ((s, p, o) for s, p, o in stated if o == term)
    # A blank node with a built-in property is a piece of an axiom, which the page shows whole.
    mentions = sorted({(s, p, o) for s, p, o in mentions if is_iri(s) or not is_reserved(p)})
    learn_labels((part for triple in (*triples, *mentions) for part in triple), workspace, job)
    this = name_of(term, names)._replace(term=None)
    usage = _in_order(
        Entry(spaced(name_of(s, names), Token(names.label(p), Role.KEYWORD, p), this))
        for s, p, _ in mentions[:_MOST_MENTIONS]
    )
    if len(mentions) > _MOST_MENTIONS:
        usage.append(Entry([], [Token("and others")]))
    sections, annotations = _assertions(set(triples), workspace)
    return sections | {Heading.USAGE: usage}, annotations


def _assertions(triples: Iterable[Triple], workspace: Workspace) -> tuple[Sections, Pairs]:
    """Return the sections of an individual's types and values, and its annotations apart."""
    names, types, values, annotations = workspace.names, [], [], []
    annotating = workspace.ontology.annotation_properties.union(LABELS, SYNONYMS)
    whole = workspace.data.whole if workspace.data else None
    for subject, property, value in triples:
        if property == names.typing.type_property:
            if value != OWL.NamedIndividual:
                types.append(Entry([name_of(value, names)]))
        elif property in annotating or (is_reserved(property) and may_annotate(property)):
            annotations.append((property, value))
        else:
            is_node = is_iri(value) and (
                not whole
                or (is_iri(subject) and namespace_of(value) == namespace_of(subject))
                or bool(whole.graph.values(value, names.typing.type_property))
            )
            values.append(Entry(assertion(property, value, names, is_node), language_note(value)))
    return {Heading.TYPES: _in_order(types), Heading.ASSERTIONS: _in_order(values)}, annotations


def _in_order(entries: Iterable[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: plain_text(entry.tokens).casefold())


def _subjects_and_values(property: Term, workspace: Workspace, job: Job) -> Sections:
    """Return sections that count a property's subjects and its values by their class."""
    subjects, values, sample = workspace.dataset.lookup().ends(property, job)
    caveat = [Entry([], [Token(f"In its first {sample:,} triples:")])] if sample else []
    return {
        Heading.SUBJECTS: caveat + _by_class(subjects, workspace.names),
        Heading.VALUES: caveat + _by_class(values, workspace.names),
    }


def _by_class(end: End, names: Names) -> list[Entry]:
    """Return an entry for each class: the largest first, and of equal ones the most specific."""

    def rank(term: Term) -> tuple[int, int, Term]:
        return -end.by_class[term], -len(names.hierarchy.ancestors(term)), term

    return [
        Entry(
            [Token("of no class") if term == UNTYPED else name_of(term, names)],
            [Token(f"{size:,} of {end.total:,} ({Counts(end.total, size).percentage})")],
        )
        for term, size in sorted(end.by_class.items(), key=lambda item: rank(item[0]))
    ]
