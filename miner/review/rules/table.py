"""Every rule, in the order in which they are asked. The first to doubt a candidate hides it."""

from collections.abc import Callable, Collection
from enum import Flag, auto
from typing import NamedTuple

from miner.model.candidates import Candidate, Counts, Statement
from miner.model.claims import Claim
from miner.review.reasons import BORROWED, Hidden, Objection
from miner.review.rules import (
    absence,
    accidents,
    chains,
    conditionals,
    counts,
    placement,
    plainness,
    terms,
)
from miner.review.rules.case import Case, Context, Doubt


class Kinds(Flag):
    NOTHING = 0
    AXIOMS = auto()
    SHAPES = auto()
    BOTH = AXIOMS | SHAPES


class Rule(NamedTuple):
    check: Callable[[Case], Doubt | None]
    judges: Kinds
    hidden_as: Hidden
    name: str = ""  # reads well after a number; without one, `hidden_as` is its name


AXIOMS, SHAPES, BOTH = Kinds.AXIOMS, Kinds.SHAPES, Kinds.BOTH
_ACCIDENT = Hidden.CAUTION, "true by accident"
_MISPLACED = Hidden.CAUTION, "better said of another class"
_PARAPHRASE = Hidden.CAUTION, "said more plainly by another"
_TOO_NARROW = Hidden.WEAK, "too narrow"

RULES = (
    Rule(counts.not_counted, BOTH, Hidden.NOT_COUNTED),
    Rule(counts.too_many_misses, BOTH, Hidden.TOO_RARE),
    Rule(counts.too_few_trials, BOTH, Hidden.TOO_FEW),
    Rule(counts.cautioned, BOTH, Hidden.CAUTION),
    Rule(terms.against_the_hierarchy, AXIOMS, Hidden.REVERSED),
    Rule(plainness.true_of_the_undescribed, AXIOMS, Hidden.WEAK),
    Rule(chains.flawed, AXIOMS, Hidden.TOO_RARE),
    Rule(chains.chain_restates, AXIOMS, *_PARAPHRASE),
    Rule(chains.chain_by_chance, AXIOMS, *_ACCIDENT),
    Rule(chains.chain_outside_dl, AXIOMS, Hidden.OUTSIDE_DL),
    Rule(plainness.paraphrase, AXIOMS, *_PARAPHRASE),
    Rule(conditionals.same_value_twice, AXIOMS, *_ACCIDENT),
    Rule(conditionals.about_a_few_values, AXIOMS, *_ACCIDENT),
    Rule(conditionals.not_its_best_form, AXIOMS, *_PARAPHRASE),
    Rule(conditionals.idle_condition, AXIOMS, *_ACCIDENT),
    Rule(plainness.true_of_the_values_class, AXIOMS, Hidden.NOT_GENERAL),
    Rule(accidents.single_value, BOTH, *_ACCIDENT),
    Rule(accidents.list_of_values, BOTH, *_ACCIDENT),
    Rule(accidents.one_kind_among_many, BOTH, *_ACCIDENT),
    Rule(accidents.coinciding_values, AXIOMS, *_ACCIDENT),
    Rule(accidents.transitive_without_chains, AXIOMS, *_ACCIDENT),
    Rule(terms.outside_dl, AXIOMS, Hidden.OUTSIDE_DL),
    Rule(terms.borrowed, AXIOMS, Hidden.CAUTION, BORROWED),
    Rule(accidents.defective_values, BOTH, *_ACCIDENT),
    Rule(accidents.limit_on_remarks, SHAPES, *_ACCIDENT),
    Rule(accidents.bare_node_kind, SHAPES, *_ACCIDENT),
    Rule(accidents.bound_on_text, BOTH, *_ACCIDENT),
    Rule(accidents.observed_extreme, BOTH, *_ACCIDENT),
    Rule(accidents.incidental_inverse, BOTH, *_ACCIDENT),
    Rule(accidents.no_identifier, AXIOMS, Hidden.WEAK),
    Rule(accidents.narrowed_datatype, AXIOMS, Hidden.WEAK),
    Rule(placement.mistyped, AXIOMS, Hidden.WEAK),
    Rule(placement.inclusion_already_known, AXIOMS, Hidden.WEAK),
    Rule(placement.included_by_chance, AXIOMS, Hidden.WEAK),
    Rule(placement.on_too_wide_a_class, BOTH, *_MISPLACED),
    Rule(placement.missed_by_a_subclass, BOTH, Hidden.WEAK),
    Rule(placement.expects_too_narrow_a_class, BOTH, *_TOO_NARROW),
    Rule(placement.expects_too_wide_a_class, BOTH, Hidden.CAUTION, "too wide"),
    Rule(placement.narrow_by_chance, BOTH, *_TOO_NARROW),
    Rule(placement.one_of_several_types, BOTH, *_ACCIDENT),
    Rule(placement.known_of_a_twin, AXIOMS, Hidden.REPEATED),
    Rule(placement.on_a_lesser_known_twin, BOTH, Hidden.REPEATED),
    Rule(placement.through_another_class, BOTH, *_MISPLACED),
    Rule(placement.no_better_than_the_rest, BOTH, *_ACCIDENT),
    Rule(absence.apart_by_chance, AXIOMS, Hidden.WEAK),
    Rule(absence.apart_below_a_wider_pair, AXIOMS, Hidden.NOT_GENERAL),
    Rule(absence.apart_on_too_wide_a_class, AXIOMS, *_MISPLACED),
    Rule(absence.apart_among_roles, AXIOMS, Hidden.WEAK),
    Rule(absence.bound_by_chance, BOTH, Hidden.WEAK),
    Rule(absence.bound_that_merges, AXIOMS, Hidden.WEAK, "safer as a shape"),
    Rule(absence.unlinked_by_chance, AXIOMS, Hidden.WEAK),
    Rule(terms.on_a_small_part, AXIOMS, Hidden.WEAK, "seen on a small part of the ontology"),
    Rule(terms.everyday_attribute, AXIOMS, *_TOO_NARROW),
    Rule(counts.contradicted, AXIOMS, Hidden.CAUTION, "contradicted by the data"),
)
_BY_KIND = {
    "axiom": [rule for rule in RULES if Kinds.AXIOMS in rule.judges],
    "shape": [rule for rule in RULES if Kinds.SHAPES in rule.judges],
}


def first_objection(
    candidate: Candidate,
    claims: list[Claim],
    context: Context,
    rejected: Collection[Statement] = (),
) -> Objection | None:
    is_single = len(claims) == 1
    cases = [
        Case(candidate, one, candidate.counts if is_single else _share(candidate, one), context)
        for one in claims
    ]
    for rule in _BY_KIND[candidate.kind]:
        for case in cases:
            doubt = rule.check(case)
            if doubt and not any(one in rejected for one in doubt.because):
                instead = doubt.instead if is_single else ()
                return Objection(rule.hidden_as, *doubt[:2], rule.name, instead)
    return None


def _share(candidate: Candidate, claim: Claim) -> Counts:
    """The counts of one constraint of a shape."""
    for part in candidate.counts.constraints:
        path = getattr(part.path, "path", part.path)
        if part.constraint == claim.constraint and path == getattr(claim.property, "iri", None):
            return Counts(part.trials, part.trials - part.violations, part.violations)
    return candidate.counts
