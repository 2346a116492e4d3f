from collections import Counter
from random import Random

import pytest

from miner.search.evolution.genetics import Genetics, select
from miner.search.evolution.grammars.language import text_of
from miner.search.evolution.settings import EvolutionSettings
from tests.support.evolving import ENDLESS, HAS_TYPE, prepared, shipped
from tests.support.graphs import EX, dataset_of

DATA = dataset_of(":a a :A, :B, :C ; :p :b ; :q :b .")
FIRST, SECOND = (1, 2, 3, 4), (5, 6, 7, 8)


def genetics(text=ENDLESS, **settings):
    return Genetics(prepared(text, DATA).language, EvolutionSettings(**settings), Random(0))


def crossings(**settings):
    operators = genetics(**settings)
    return Counter(operators.cross(FIRST, SECOND) for _ in range(600))


def test_a_codon_chooses_modulo_the_number_of_productions():
    assert genetics(HAS_TYPE).express((7, 11)).terms == (EX.B, EX.C)


def test_wrapping_is_bounded():
    # Class 0, `some`, property 0; then round again: a class, and class 1.
    chromosome = (0, 1, 0)
    assert genetics(wraps=0).express(chromosome) is None
    text = text_of(*genetics(wraps=1).express(chromosome))
    assert text == f"SubClassOf({EX.A} ObjectSomeValuesFrom({EX.p} {EX.B}))"
    assert genetics(wraps=100).express((2,)) is None


def test_the_length_is_what_the_longest_phenotype_reads():
    assert genetics(HAS_TYPE).length == 2
    assert genetics(shipped("complex-subclass")).length == 6


def test_single_point_crossover_exchanges_tails():
    tails = {(FIRST[:n] + SECOND[n:], SECOND[:n] + FIRST[n:]) for n in (1, 2, 3)}
    assert set(crossings(crossover="single-point", crossover_rate=1)) == tails


def test_two_point_crossover_exchanges_a_middle():
    assert set(crossings(crossover="two-point", crossover_rate=1)) == {
        ((1, 6, 3, 4), (5, 2, 7, 8)),
        ((1, 2, 7, 4), (5, 6, 3, 8)),
        ((1, 6, 7, 4), (5, 2, 3, 8)),
    }


def test_swap_crossover_exchanges_a_head_with_a_tail_half_the_time():
    found = crossings(crossover="swap", crossover_rate=1)
    swaps = {
        ((8, 2, 3, 4), (5, 6, 7, 1)),
        ((7, 8, 3, 4), (5, 6, 1, 2)),
        ((6, 7, 8, 4), (5, 1, 2, 3)),
    }
    assert set(found) - swaps == set(crossings(crossover="single-point", crossover_rate=1))
    assert sum(found[pair] for pair in swaps) == pytest.approx(300, abs=40)


def test_the_crossover_rate():
    assert crossings(crossover_rate=0.75)[FIRST, SECOND] == pytest.approx(150, abs=35)


def test_subtree_crossover_exchanges_parts_made_by_one_rule():
    operators = genetics(crossover="subtree", crossover_rate=1)
    some, named = (0, 1, 0, 0, 1), (2, 0, 2)  # A below `p some B`, and C below C
    children = [operators.cross(some, named) for _ in range(200)]
    terms = {tuple(operators.express(child).terms for child in pair) for pair in children}
    a, b, c, p = EX.A, EX.B, EX.C, EX.p
    assert terms == {
        ((c, p, b), (a, c)),
        ((c, p, b), (c, a)),
        ((a, p, c), (b, c)),
        ((a, p, c), (c, b)),
        ((a, c), (c, p, b)),
    }


def test_int_flip_changes_codons_at_its_rate():
    mutant = genetics(mutation_rate=0.05).mutate((0,) * 4_000)
    assert sum(map(bool, mutant)) == pytest.approx(200, abs=45) and len(mutant) == 4_000


def test_subtree_mutation_keeps_the_rest_of_the_tree():
    operators = genetics(HAS_TYPE, mutation="subtree", mutation_rate=1)
    mutants = [operators.mutate((0, 1)) for _ in range(300)]
    kept = Counter((first == 0, second == 1) for first, second in mutants)
    assert kept[True, False] > 50 and kept[False, True] > 50 and not kept[True, True]
    assert genetics(HAS_TYPE, mutation="subtree", mutation_rate=0).mutate((0, 1)) == (0, 1)


@pytest.mark.parametrize(
    ("selection", "shares"),
    [("proportional", [0.5, 0.3, 0.2]), ("scaled", [0.75, 0.25, 0])],
)
def test_roulette_wheels(selection, shares):
    settings = EvolutionSettings(selection=selection, population=4_000, selected=1)
    picks = Counter(select([5, 3, 2], settings, Random(0)))
    assert [picks[place] / 4_000 for place in range(3)] == pytest.approx(shares, abs=0.03)
    assert set(select([0, 0, 0], settings, Random(0))) == {0, 1, 2}


def test_a_tournament_is_won_by_the_best_of_its_rivals():
    settings, random = EvolutionSettings(population=8, tournament=0.25, selected=0.5), Random(0)
    chosen = [select(range(8, 0, -1), settings, random) for _ in range(4_000)]
    first = Counter(places[0] for places in chosen)
    best_of_two = [((8 - place) ** 2 - (7 - place) ** 2) / 64 for place in range(8)]
    assert [first[place] / 4_000 for place in range(8)] == pytest.approx(best_of_two, abs=0.025)
    assert all(len(set(places)) == 4 for places in chosen)
