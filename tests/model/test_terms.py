import pyoxigraph
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from miner.errors import InputError
from miner.model.candidates import Counts
from miner.model.terms import iri, lexical_form, literal


@given(st.text())
@example('\x00\b\x7f"\\u0041\uffff\x85')
def test_a_literal_is_written_as_the_parser_writes_it(text):
    assert literal(text) == str(pyoxigraph.Literal(text))
    assert lexical_form(literal(text, language="en")) == text


@pytest.mark.parametrize("address", ["http://example.org/a> <b", "a b", 'a"', "a\\u003e"])
def test_an_iri_cannot_break_out_of_its_brackets(address):
    with pytest.raises(InputError):
        iri(address)


def test_only_what_always_holds_reads_as_all():
    assert Counts(100_000, 99_999).percentage == "99.9%"
    assert Counts(7, 7).percentage == "100%"
