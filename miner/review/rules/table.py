"""Every rule, in the order in which they are asked. The first to doubt a candidate hides it."""

from collections.abc import Callable, Collection
from enum import Flag, auto
from typing import NamedTuple

from miner.model.candidates import Candidate, Statement
from miner.model.claims import Claim, counts_of_claim
from miner.review.reasons import BORROWED, SAFER_AS_A_SHAPE, STRICTER, Hidden, Objection
from miner.review.rules import (
    absence,
    conditionals,
    counts,
    exceptions,
    expectation,
    placement,
    plainness,
    schema,
    sureness,
    terms,
    values,
)
from miner.review.rules.case import Case, Context, Doubt


class Kinds(Flag):
    """Kinds of statement."""

    NOTHING = 0
    AXIOMS = auto()
    SHAPES = auto()
    BOTH = AXIOMS | SHAPES


class Rule(NamedTuple):
    """One reason not to recommend a candidate. Each has a line in the manual."""

    check: Callable[[Case], Doubt | None]
    judges: Kinds
    hidden_as: Hidden
    name: str = ""  # reads well after a number; without one, `hidden_as` is its name


AXIOMS, SHAPES, BOTH = Kinds.AXIOMS, Kinds.SHAPES, Kinds.BOTH

RULES = (
    Rule(counts.not_counted, BOTH, Hidden.NOT_COUNTED),
    Rule(counts.too_many_misses, BOTH, Hidden.TOO_RARE),
    Rule(counts.too_few_trials, BOTH, Hidden.TOO_FEW),
    Rule(counts.cautioned, BOTH, Hidden.CAUTION),
    Rule(terms.deprecated, BOTH, Hidden.CAUTION, "about a deprecated term"),
    Rule(terms.against_the_hierarchy, AXIOMS, Hidden.REVERSED),
    Rule(plainness.true_of_the_undescribed, AXIOMS, Hidden.WEAK, "true of the undescribed"),
    Rule(plainness.paraphrase, AXIOMS, Hidden.CAUTION, "said more plainly by another"),
    Rule(conditionals.same_value_twice, AXIOMS, Hidden.CAUTION, "about one value twice"),
    Rule(conditionals.about_a_few_values, AXIOMS, Hidden.CAUTION, "about a few values"),
    Rule(conditionals.not_its_best_form, AXIOMS, Hidden.CAUTION, "not in its best form"),
    Rule(conditionals.idle_condition, AXIOMS, Hidden.CAUTION, "with an idle condition"),
    Rule(terms.outside_dl, AXIOMS, Hidden.OUTSIDE_DL),
    Rule(terms.borrowed, BOTH, Hidden.CAUTION, BORROWED),
    Rule(values.defective, BOTH, Hidden.CAUTION, "about defective values"),
    Rule(values.counts_translations, BOTH, Hidden.CAUTION, "counting translations"),
    Rule(values.no_identifier, AXIOMS, Hidden.WEAK, "no identifier"),
    Rule(schema.breaks_a_declaration, BOTH, Hidden.CAUTION, "against a domain or range"),
    Rule(placement.evidence_of_another_class, BOTH, Hidden.CAUTION, "better said of another class"),
    Rule(exceptions.explained_misses, BOTH, Hidden.WEAK, "with explained misses"),
    Rule(expectation.too_narrow, BOTH, Hidden.WEAK, "too narrow"),
    Rule(expectation.too_wide, BOTH, Hidden.CAUTION, "too wide"),
    Rule(placement.on_a_lesser_known_twin, BOTH, Hidden.REPEATED),
    Rule(placement.no_better_than_the_rest, BOTH, Hidden.CAUTION, "no better than the rest"),
    Rule(absence.could_be_chance, BOTH, Hidden.WEAK),
    Rule(absence.below_a_wider_pair, AXIOMS, Hidden.NOT_GENERAL),
    Rule(sureness.seldom_confirmed, BOTH, Hidden.CAUTION, "seldom what experts write"),
    Rule(schema.stricter, BOTH, Hidden.CAUTION, STRICTER),
    Rule(counts.contradicted, AXIOMS, Hidden.CAUTION, "contradicted by the data"),
    Rule(sureness.safer_as_a_shape, AXIOMS, Hidden.WEAK, SAFER_AS_A_SHAPE),
)
_BY_KIND = {
    "axiom": [rule for rule in RULES if Kinds.AXIOMS in rule.judges],
    "shape": [rule for rule in RULES if Kinds.SHAPES in rule.judges],
}


def first_objection(
    candidate: Candidate,
    claims: list[Claim],
    context: Context,
    lifted: Collection[Statement] = (),
) -> Objection | None:
    """Return the objection of the first rule that doubts one of the candidate's claims.

    A doubt that rests on one of the `lifted` statements is passed over.
    """
    cases = [
        Case(candidate, claim, counts_of_claim(candidate.counts, claim), context)
        for claim in claims
    ]
    for rule in _BY_KIND[candidate.kind]:
        for case in cases:
            doubt = rule.check(case)
            if doubt and not any(statement in lifted for statement in doubt.because):
                instead = doubt.instead if len(cases) == 1 else ()
                return Objection(
                    rule.hidden_as, doubt.explanation, doubt.because, rule.name, instead
                )
    return None
