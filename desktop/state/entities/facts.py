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

Pairs = list[tuple[Term, Term]]


def facts_of(term: Term, kind: Kind, workspace: Workspace, job: Job) -> tuple[Sections, Pairs]:
    """With the annotations that the data gives it."""
    data = workspace.data
    triples = data.describe(term, job)[:_MOST_TRIPLES] if data else []
    if kind == Kind.INDIVIDUAL:
        return _of_individual(term, triples, workspace, job)
    notes = [(p, value) for _, p, value in triples if is_literal(value) and may_annotate(p)]
    is_used = kind in PROPERTY_KINDS and term in workspace.data_properties
    return _ends(term, workspace, job) if is_used else {}, notes


def _of_individual(
    term: Term, triples: list[Triple], workspace: Workspace, job: Job
) -> tuple[Sections, Pairs]:
    data, ontology, names = workspace.data, workspace.ontology, workspace.names
    mentions = data.lookup().mentions(term, _MOST_MENTIONS + 1, job) if data else []
    if term in ontology.individuals:
        stated = [one for one in job.stoppable(ontology.outline) if term in one]
        triples = [*triples, *(one for one in stated if one[0] == term)]
        mentions += (one for one in stated if one[2] == term)
    # The axioms that name it are made of these, and the description has them whole.
    mentions = sorted({one for one in mentions if is_iri(one[0]) or not is_reserved(one[1])})
    learn_labels((one for triple in (*triples, *mentions) for one in triple), workspace, job)
    this = name_of(term, names)._replace(term=None)
    usage = _in_order(
        Entry(spaced(name_of(one, names), Token(names.label(p), Role.KEYWORD, p), this))
        for one, p, _ in mentions[:_MOST_MENTIONS]
    )
    usage += [Entry([], [Token("and others")])] * (len(mentions) > _MOST_MENTIONS)
    sections, notes = _assertions(set(triples), workspace)
    return sections | {Heading.USAGE: usage}, notes


def _assertions(triples: Iterable[Triple], workspace: Workspace) -> tuple[Sections, Pairs]:
    """An individual's types and values, and apart from them its annotations."""
    names, types, values, notes = workspace.names, [], [], []
    annotating = workspace.ontology.annotation_properties.union(LABELS, SYNONYMS)
    whole = workspace.data.whole if workspace.data else None
    for subject, property, value in triples:
        if property == names.typing.type_property:
            types += [Entry([name_of(value, names)])] * (value != OWL.NamedIndividual)
        elif property in annotating or (is_reserved(property) and may_annotate(property)):
            notes.append((property, value))
        else:
            is_node = is_iri(value) and (
                not whole
                or (is_iri(subject) and namespace_of(value) == namespace_of(subject))
                or bool(whole.graph.values(value, names.typing.type_property))
            )
            values.append(Entry(assertion(property, value, names, is_node), language_note(value)))
    return {Heading.TYPES: _in_order(types), Heading.ASSERTIONS: _in_order(values)}, notes


def _in_order(entries: Iterable[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: plain_text(entry.tokens).casefold())


def _ends(property: Term, workspace: Workspace, job: Job) -> Sections:
    subjects, values, sample = workspace.dataset.lookup().ends(property, job)
    caveat = [Entry([], [Token(f"In its first {sample:,} triples:")])] if sample else []
    return {
        Heading.SUBJECTS: caveat + _by_class(subjects, workspace.names),
        Heading.VALUES: caveat + _by_class(values, workspace.names),
    }


def _by_class(end: End, names: Names) -> list[Entry]:
    """The largest first, and of equal ones the most specific."""

    def rank(term: Term) -> tuple[int, int, Term]:
        return -end.by_class[term], -len(names.hierarchy.ancestors(term)), term

    return [
        Entry(
            [Token("of no class") if term == UNTYPED else name_of(term, names)],
            [Token(f"{size:,} of {end.total:,} ({Counts(end.total, size).percentage})")],
        )
        for term, size in sorted(end.by_class.items(), key=lambda item: rank(item[0]))
    ]
