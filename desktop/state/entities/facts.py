"""What the data says of an entity."""

from collections.abc import Iterable

from desktop.state.entities.annotations import assertion
from desktop.state.entities.finding import learn_labels
from desktop.state.entities.sections import Entry, Heading, Sections, language_note, name_of
from miner.evidence.lookup import UNTYPED, End
from miner.jobs import Job
from miner.model.candidates import Counts
from miner.model.terms import Term, Triple, is_literal
from miner.model.vocabulary import OWL, is_reserved
from miner.ontology.annotations import LABELS, SYNONYMS, may_annotate
from miner.syntax.names import PROPERTY_KINDS, Kind, Names
from miner.syntax.tokens import SPACE, Role, Token, plain_text
from miner.workflows.workspace import Workspace

_MOST_TRIPLES = 1_000
_MOST_MENTIONS = 200

Pairs = list[tuple[Term, Term]]


def facts_of(term: Term, kind: Kind, workspace: Workspace, job: Job) -> tuple[Sections, Pairs]:
    """With the annotations that the data gives it."""
    data, names = workspace.dataset, workspace.names
    triples = data.describe(term, job)[:_MOST_TRIPLES]
    if kind != Kind.INDIVIDUAL:
        notes = [(p, value) for _, p, value in triples if is_literal(value) and may_annotate(p)]
        is_used = kind in PROPERTY_KINDS and term in workspace.data_properties
        return _ends(term, workspace, job) if is_used else {}, notes
    mentions = data.lookup().mentions(term, _MOST_MENTIONS + 1, job)
    learn_labels((one for triple in (*triples, *mentions) for one in triple), workspace, job)
    usage = _in_order(
        Entry([name_of(one, names), SPACE, Token(names.label(p), Role.KEYWORD, p), Token(" this")])
        for one, p, _ in mentions[:_MOST_MENTIONS]
    )
    usage += [Entry([], [Token("and others")])] * (len(mentions) > _MOST_MENTIONS)
    sections, notes = assertions(triples, workspace)
    return sections | {Heading.USAGE: usage}, notes


def assertions(triples: Iterable[Triple], workspace: Workspace) -> tuple[Sections, Pairs]:
    """An individual's types and values, and apart from them its annotations."""
    names, types, values, notes = workspace.names, [], [], []
    annotating = workspace.ontology.annotation_properties.union(LABELS, SYNONYMS)
    for _, property, value in triples:
        if property == names.typing.type_property:
            types += [Entry([name_of(value, names)])] * (value != OWL.NamedIndividual)
        elif property in annotating or (is_reserved(property) and may_annotate(property)):
            notes.append((property, value))
        else:
            values.append(Entry(assertion(property, value, names), language_note(value)))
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
    return [
        Entry(
            [Token("of no class") if term == UNTYPED else name_of(term, names)],
            [Token(f"{size:,} of {end.total:,} ({Counts(end.total, size).percentage})")],
        )
        for term, size in sorted(end.by_class.items(), key=lambda item: (-item[1], item[0]))
    ]
