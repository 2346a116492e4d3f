import re
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from miner.errors import InputError
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Tolerance
from miner.model.terms import literal
from miner.model.vocabulary import RDF, RDFS
from miner.search.evolution.grammars.generalising import grammar_like
from miner.search.evolution.grammars.language import Phenotype, slots_of
from miner.search.evolution.grammars.preparation import prepare_grammar
from miner.search.evolution.grammars.starters import starters
from miner.search.evolution.settings import EvolutionSettings
from miner.search.evolution.spelling_out import spelled_out
from miner.syntax.display import display_text, kind_name
from miner.syntax.shacl.abridging import abridged
from miner.syntax.statements import text_of
from miner.workflows.data.sources import DataSource
from miner.workflows.running.evolving import EvolutionTask, GrammarText, dynamic_rules
from miner.workflows.running.methods import EVOLVE
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support.evolving import rules_for
from tests.support.graphs import EX, dataset_of
from tests.support.surveyed import random_graph, staff, surveyed


@pytest.fixture(scope="module")
def example():
    return open_workspace(EXAMPLE_ONTOLOGY, DataSource((str(EXAMPLE_DATA),)), Job())


def evolved(text, workspace):
    task = EvolutionTask(GrammarText(text, "mine"), EvolutionSettings(effort=3_000))
    return run_method(EVOLVE, task, workspace, Tolerance(), Job())


def terms_in(value):
    if isinstance(value, str):
        return {value}
    if isinstance(value, frozenset | tuple):
        return set().union(*map(terms_in, value))
    return terms_in(tuple(getattr(value, name) for name in getattr(value, "__slots__", ())))


def can_write(statement, rules):
    """Whether the statement's grammar writes it, with some filling of its slots by its terms."""
    grammar = prepare_grammar(grammar_like([statement], rules, Job()), rules, Job())
    assert not grammar.remarks
    if isinstance(statement, sh.Shape):
        statement = abridged(statement, rules.names)
    (form,) = grammar.language.forms()
    own = terms_in(statement)
    fillings = product(*[sorted(own.intersection(slot.values)) for slot in slots_of(form)])
    return any(
        grammar.templates.statement(Phenotype(form, terms)) == statement for terms in fillings
    )


def one_of_each_kind(candidates):
    """A statement for each structure, whatever its terms."""
    kinds = {}
    for candidate in candidates:
        structure = re.sub(
            r"<http://ex[^>]*>|<https://ex[^>]*>|\d+", "", text_of(candidate.statement)
        )
        kinds.setdefault(structure, candidate.statement)
    return list(kinds.values())


def test_each_kind_that_a_survey_finds_is_written_by_its_grammar(example):
    planted = dataset_of(staff())
    for data, rules in ((planted, rules_for(planted)), (example.dataset, dynamic_rules(example))):
        statements = one_of_each_kind(surveyed(data))
        assert len(set(map(kind_name, statements))) >= 8
        assert [text_of(one) for one in statements if not can_write(one, rules)] == []


@settings(max_examples=6, deadline=None)
@given(st.integers(0, 10_000))
def test_so_is_what_a_survey_finds_in_any_graph(seed):
    data = dataset_of(random_graph(seed))
    rules = rules_for(data)
    statements = one_of_each_kind(surveyed(data))
    assert [text_of(one) for one in statements if not can_write(one, rules)] == []


@settings(max_examples=60, deadline=None)
@given(st.lists(st.sampled_from([*"\"'\\\n\r#|<> aé", "<Class>", "SPARQL ", " := "])).map("".join))
def test_labels_and_values_stay_text(text):
    odd, value = "<http://example.org/it's#x>", literal(text)
    data = dataset_of([(EX.a, RDF.type, EX.A), (EX.a, odd, value), (EX.A, RDFS.label, value)])
    target, says = frozenset({sh.Target(sh.TargetKind.CLASS, EX.A)}), ex.DataProperty(odd)
    for statement in (
        ax.SubClassOf(ex.Class(EX.A), ex.HasValue(says, value)),
        ax.SubClassOf(ex.Class(EX.A), ex.AllValuesFrom(says, ex.OneOf(frozenset({value})))),
        sh.Shape(frozenset({sh.on_path(odd, sh.In(frozenset({value})))}), targets=target),
    ):
        assert can_write(statement, rules_for(data))


def test_the_grammar_of_a_row_is_plain_to_read_and_finds_its_like(example):
    city, country, link = map(example.names.resolve, ("City", "Country", "inCountry"))
    axiom = ax.SubClassOf(
        ex.Class(city), ex.SomeValuesFrom(ex.ObjectProperty(link), ex.Class(country))
    )
    shape = spelled_out(
        sh.Shape(
            frozenset({sh.on_path(link, sh.MaxCount(1))}),
            targets=frozenset({sh.Target(sh.TargetKind.CLASS, city)}),
        ),
        example.dataset.translator,
    )
    text = grammar_like([axiom, shape], dynamic_rules(example), Job())
    assert '<Class> " SubClassOf " <ObjectProperty> " some " <Class>\n' in text
    assert '"sh:targetClass " <Class> " ; sh:property [ sh:path " <ObjectProperty>' in text
    found = {candidate.statement for candidate in evolved(text, example).candidates}
    assert {axiom, shape} <= found
    texts = {display_text(statement, example.names) for statement in found}
    assert "Capital SubClassOf 'capital of' some Country" in texts


def test_what_no_grammar_can_write_is_refused():
    rules = rules_for(dataset_of([(EX.a, RDF.type, EX.A)]))
    with pytest.raises(InputError, match="no grammar can write"):
        grammar_like([ax.OtherAxiom("DLSafeRule", "DLSafeRule(Body() Head())")], rules, Job())


@pytest.mark.parametrize("starter", starters(), ids=lambda starter: starter.title)
def test_each_starter_recommends_something_on_the_example(starter, example):
    assert not prepare_grammar(starter.text, dynamic_rules(example), Job()).remarks
    assert any(one.review.recommended for one in evolved(starter.text, example).candidates)
