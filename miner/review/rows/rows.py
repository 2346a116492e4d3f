"""Reviewed candidates, gathered into their rows."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from miner.model.candidates import Candidate, Confidence, Counts, Review
from miner.model.terms import Term
from miner.review.axioms.consequences import can_change_individuals
from miner.review.reasons import STRICTER, Hidden
from miner.syntax.statements import id_of

_OWN_VERSION = "your own version"  # as a rule, it is kept with the decision


@dataclass(frozen=True)
class Row:
    """What is known of one property on one class, or one statement about classes or properties."""

    id: str
    forms: tuple[Candidate, ...]  # the axioms and shapes that say it, the recommended first

    @cached_property
    def recommended(self) -> tuple[Candidate, ...]:
        """What accepting the row takes. The other forms are only offered."""
        return tuple(form for form in self.forms if form.review.recommended)

    @cached_property
    def proposed(self) -> tuple[Candidate, ...]:
        """The forms that the row stands for: the recommended, the questions and the rejected."""
        shown = (Hidden.QUESTION, Hidden.REJECTED)
        return tuple(
            form for form in self.forms if form.review.recommended or form.review.hidden_as in shown
        )

    @cached_property
    def stricter(self) -> tuple[Candidate, ...]:
        """What accepting the row takes if it only says more than the user's own schema does.

        That is never an axiom with exceptions. Where there are shapes, it is also none that a
        reasoner could change individuals by.
        """
        forms = list(filter(is_stricter, self.forms))
        has_shapes = any(form.kind == "shape" for form in forms)
        return tuple(
            form
            for form in forms
            if form.kind == "shape"
            or not (form.contradicted or (has_shapes and can_change_individuals(form.statement)))
        )

    @property
    def is_question(self) -> bool:
        """Only the user can say which of its forms is true."""
        return any(map(is_question, self.proposed))

    @property
    def is_listed(self) -> bool:
        """Whether it is on the short list."""
        return bool(self.recommended) or self.is_question

    @property
    def is_beyond_survey(self) -> bool:
        """Whether an evolution found it, and no survey would."""
        return any(form.review.beyond_survey for form in self.stands_for)

    @property
    def about(self) -> Term:
        """The class that it is listed under, if there is one."""
        return next((form.review.about for form in self.forms if form.review.about), "")

    @cached_property
    def weakest(self) -> Candidate:
        """The form that holds least often, since the row is no better than that."""
        return min(self.stands_for, key=lambda form: (form.counts.share, form.counts.reference))

    @property
    def counts(self) -> Counts:
        return self.weakest.counts

    @property
    def confidence(self) -> Confidence | None:
        """The lowest confidence of the forms, or None if they have none."""
        return lowest_confidence(self.stands_for)

    @property
    def ari(self) -> float | None:
        """The lowest ARI of the axioms, or None if the row has only shapes."""
        return min((form.ari for form in self.stands_for if form.ari is not None), default=None)

    @property
    def fitness(self) -> float:
        """The lowest fitness of the forms."""
        return min(form.fitness for form in self.stands_for)

    @property
    def stands_for(self) -> tuple[Candidate, ...]:
        """The forms whose values the row shows."""
        return self.recommended or self.proposed or self.stricter or self.forms[:1]


def lowest_confidence(forms: Iterable[Candidate]) -> Confidence | None:
    known = (form.review.confidence for form in forms if form.review.confidence)
    return min(known, key=lambda confidence: confidence.rate, default=None)


def is_question(candidate: Candidate) -> bool:
    return candidate.review.hidden_as == Hidden.QUESTION


def is_stricter(candidate: Candidate) -> bool:
    return candidate.review.rule == STRICTER


def as_version_of(original: Candidate, version: Candidate) -> Candidate:
    """Return what the user made of a form, with a review that puts it in the same row."""
    review = Review(
        version.review.status,
        outside_dl=version.review.outside_dl,
        rule=_OWN_VERSION,
        row=original.review.row,
        about=original.review.about,
    )
    return replace(version, review=review)


def is_own_version(candidate: Candidate) -> bool:
    return candidate.review.rule == _OWN_VERSION


def rows_of(candidates: Iterable[Candidate]) -> list[Row]:
    """The questions, then the rest in the order of their first forms.

    A candidate that has no row yet, as in a run that is still going, is a row by itself.
    """
    forms: dict[str, list[Candidate]] = {}
    for candidate in candidates:
        forms.setdefault(candidate.review.row or id_of(candidate.statement), []).append(candidate)
    rows = [
        Row(key, tuple(sorted(found, key=_place) if len(found) > 1 else found))
        for key, found in forms.items()
    ]
    return sorted(rows, key=lambda row: not row.is_question)


def _place(candidate: Candidate) -> tuple[bool, bool, str]:
    return not candidate.review.recommended, not is_question(candidate), candidate.kind
