"""A counted shapes graph, which can be judged at any error rate without counting again."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from miner.evidence import verdicts
from miner.evidence.probability import assess
from miner.evidence.shapes.findings import Result
from miner.evidence.shapes.unfolding import unfolded
from miner.evidence.validator import ResultSource
from miner.evidence.verdicts import Curves, Judged, ShapeVerdict
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Basis, ConstraintCounts, Counts, Tolerance
from miner.model.guards import read_implication, typed_nodes
from miner.model.terms import Term, is_iri, language_of, lexical_form, local_name
from miner.model.vocabulary import SH
from miner.syntax.display import display_text
from miner.syntax.manchester.writer import by_label
from miner.syntax.names import Names
from miner.syntax.prefixes import Prefixes
from miner.syntax.quantities import counted
from miner.syntax.shacl.summary import ShapeSummary
from miner.syntax.tokens import plain_text

FIGURE_HEADINGS = ("Holds", "Trials", "Violations", "Likelihood", "χ²")


@dataclass(frozen=True)
class Validation:
    """The shapes of a shapes graph with their counts on some data.

    A shape is known by its `number` in `shapes`, and a constraint by its `place` among the shape's
    counted constraints. A shape that was not run has unknown counts, whose remark says why.
    """

    shapes: Sequence[sh.Shape]
    counts: Sequence[Counts]
    result_source: ResultSource
    names: Names
    prefixes: Mapping[str, str]  # with those of the shapes graph
    shapes_description: str
    data_description: str
    triples: int | None = None
    notes: Sequence[str] = ()  # what a reader must know to compare with another validator
    complete: bool = True
    labels: Mapping[Term, Sequence[Term]] = field(default_factory=dict)  # in the shapes graph

    def judge(self, tolerance: Tolerance) -> list[Judged]:
        """Return the verdict on each shape, noting the accepted ones with a rejected constraint."""
        judged_shapes = verdicts.judged(*self._trials_and_violations, tolerance)
        owners, trials, violations = self._violated_constraints
        for number in set(owners[~assess(trials, violations, tolerance).accepted].tolist()):
            if judged_shapes[number].verdict == ShapeVerdict.ACCEPTED:
                judged_shapes[number] = judged_shapes[number]._replace(hides_rejection=True)
        for number in self._unchecked:
            if judged_shapes[number].verdict != ShapeVerdict.REJECTED:
                judged_shapes[number] = judged_shapes[number]._replace(
                    verdict=ShapeVerdict.UNCHECKED
                )
        return [
            judged if counts.known else Judged(ShapeVerdict.NOT_RUN)
            for judged, counts in zip(judged_shapes, self.counts, strict=True)
        ]

    def judge_constraints(self, number: int, tolerance: Tolerance) -> list[Judged]:
        parts = self.counts[number].constraints
        trials, violations = [part.trials for part in parts], [part.violations for part in parts]
        return verdicts.judged(trials, violations, tolerance)

    def fails(self, number: int, least: Term, tolerance: Tolerance) -> bool:
        """Tell whether a shape is rejected on only its constraints of at least this severity."""
        parts = zip(self.counts[number].constraints, self.severities(number), strict=True)
        grave = [part for part, severity in parts if sh.gravity(severity) >= sh.gravity(least)]
        trials = sum(part.trials for part in grave)
        violations = sum(part.violations for part in grave)
        (judged,) = verdicts.judged([trials], [violations], tolerance)
        return judged.verdict == ShapeVerdict.REJECTED

    def severities(self, number: int) -> list[Term]:
        """Return the severity of each counted constraint of a shape."""
        if number not in self._severities:
            constraints = unfolded((self.shapes[number],)) if self.counts[number].known else ()
            self._severities[number] = [chain[-1].severity for chain, _ in constraints]
        return self._severities[number]

    def severity(self, number: int, place: int | None = None) -> str:
        """Return the name of a constraint's severity, or of the gravest that a shape violates."""
        if place is not None:
            return local_name(self.severities(number)[place])
        if not self.counts[number].exceptions:
            return ""
        parts = zip(self.counts[number].constraints, self.severities(number), strict=True)
        return local_name(
            max((severity for part, severity in parts if part.violations), key=sh.gravity)
        )

    @cached_property
    def has_severities(self) -> bool:
        """Whether anything that was violated is other than an sh:Violation."""
        return any(
            part.violations and severity != SH.Violation
            for number, counts in enumerate(self.counts)
            if counts.exceptions
            for part, severity in zip(counts.constraints, self.severities(number), strict=True)
        )

    @property
    def unchecked_notes(self) -> list[str]:
        """A sentence for each unsupported term, which names the shapes that use it."""
        holders: dict[Term, list[int]] = {}
        for number in self._unchecked:
            for term in self.shapes[number].unchecked:
                holders.setdefault(term, []).append(number)
        return [
            f"{self._shortener.shorten(term)} is not supported, so it was not checked in"
            f" {self.shape_name(first) or self.shape_title(first)}"
            + (f" and {counted(len(others), 'other shape')}." if others else ".")
            for term, (first, *others) in sorted(holders.items())
        ]

    @property
    def all_notes(self) -> list[str]:
        return [*self.notes, *self.unchecked_notes]

    def curves(self, tolerance: Tolerance) -> Curves | None:
        """Return how the likelihoods and the verdicts change with the error rate."""
        return verdicts.curves(*self._trials_and_violations, tolerance)

    def results(self, number: int, job: Job, only: int | None = None) -> Iterable[Result]:
        """Return the violations of a shape, or `only` those of the constraint at that place."""
        counts = self.counts[number]
        return (
            self.result_source(self.shapes[number], counts, job, only) if counts.exceptions else ()
        )

    def generality(self, trials: int) -> float | None:
        """Return trials as a share of the data's triples, if their number is known."""
        return trials / self.triples if self.triples else None

    def generality_text(self, trials: int) -> str:
        return f"{share:.3g}" if (share := self.generality(trials)) else ""

    def is_sampled(self, number: int) -> bool:
        return self.counts[number].basis == Basis.SAMPLED

    def remark(self, number: int) -> str:
        """Return why a shape was not run or not wholly checked, or an empty string."""
        shape, remark = self.shapes[number], self.counts[number].remark
        if shape.unchecked and not remark:
            return f"not checked: {', '.join(map(self._shortener.shorten, shape.unchecked))}"
        return "deactivated" if shape.deactivated else remark

    def shape_name(self, number: int) -> str:
        """Return a shape's prefixed name, or an empty string for a blank node."""
        name = self.shapes[number].name
        return self._shortener.shorten(name) if name and is_iri(name) else ""

    def shape_text(self, number: int) -> str:
        """Return a shape's name and what it says. One that could not be read has only targets."""
        shape, name = self.shapes[number], self.shape_name(number)
        text = display_text(shape, self.names)
        if not shape.constraints:
            text = text.removesuffix("anything").rstrip(": ")
        return " · ".join(filter(None, [name, text])) or "an unnamed shape"

    def shape_title(self, number: int) -> str:
        """Return a shape's name and its targets, to head the list of its constraints."""
        shape = self.shapes[number]
        label = self._in_users_language(self.labels.get(shape.name or "", ()))
        name = label or self.shape_name(number)
        if not name and len(self.counts[number].constraints) == 1:
            return self.shape_text(number)
        if name and shape.targets == {sh.Target(sh.TargetKind.CLASS, shape.name or "")}:
            return name
        targets = display_text(sh.Shape(frozenset(), targets=shape.targets), self.names)
        targets = targets.removesuffix("anything").rstrip(": ")
        if name.replace(" ", "").casefold() == targets.casefold():
            targets = ""
        return " · ".join(filter(None, [name, targets])) or "an unnamed shape"

    def constraint_text(self, part: ConstraintCounts) -> str:
        alone = sh.Shape(frozenset({part.constraint}), part.path)
        typing = self.names.typing.type_property
        if part.path is None and read_implication(part.constraint, typing):
            alone = replace(alone, targets=typed_nodes(typing))  # so that it reads as on a class
        text = display_text(alone, self.names)
        if isinstance(query := part.constraint, sh.Sparql) and not query.arguments:
            return ": ".join(filter(None, [text, self._in_users_language(query.messages)]))
        return text

    def result_text(self, result: Result) -> str:
        """Return what is wrong with the focus node, beyond what its constraint says."""
        label, words = self.names.label, []
        if result.path not in (None, result.shape.path):
            words.append(plain_text(ShapeSummary(by_label(self.names)).path(result.path or "")))
        if result.value is not None and (result.value != result.focus or result.path):
            words.append(label(result.value))
        return " · ".join(filter(None, [" ".join(words), self._in_users_language(result.messages)]))

    def _in_users_language(self, texts: Iterable[Term]) -> str:
        """Return the text in the user's language, or else an untagged, an English or any one."""
        wishes = (self.names.language, "", "en")

        def rank(text: Term) -> int:
            language = language_of(text)
            return wishes.index(language) if language in wishes else len(wishes)

        best = min(texts, key=rank, default=None)
        return "" if best is None else lexical_form(best)

    @cached_property
    def _severities(self) -> dict[int, list[Term]]:
        return {}

    @cached_property
    def _unchecked(self) -> list[int]:
        return [number for number, shape in enumerate(self.shapes) if shape.unchecked]

    @cached_property
    def _shortener(self) -> Prefixes:
        return Prefixes(self.prefixes)

    @cached_property
    def _violated_constraints(self) -> NDArray[np.int64]:
        """An array with a column for each violated constraint: shape, trials and violations."""
        columns = [
            (number, part.trials, part.violations)
            for number, counts in enumerate(self.counts)
            for part in counts.constraints
            if part.violations
        ]
        return np.array(columns, np.int64).reshape(-1, 3).T

    @cached_property
    def _trials_and_violations(self) -> tuple[list[int], list[int]]:
        trials = [counts.reference for counts in self.counts]
        return trials, [counts.exceptions for counts in self.counts]


def tally(judged: Sequence[Judged], words: Mapping[ShapeVerdict, str] | None = None) -> str:
    """Return a count of the verdicts, such as `5 shapes: 1 rejected, 4 accepted`.

    `words` stand in for the names of some verdicts.
    """
    times = Counter(shape.verdict for shape in judged)
    named = {verdict: str(verdict) for verdict in ShapeVerdict} | dict(words or {})
    parts = {verdict: f"{times[verdict]:,} {named[verdict]}" for verdict in named if times[verdict]}
    if hiding := sum(
        shape.hides_rejection and shape.verdict == ShapeVerdict.ACCEPTED for shape in judged
    ):
        parts[ShapeVerdict.ACCEPTED] += (
            f" ({hiding:,} with a {named[ShapeVerdict.REJECTED]} constraint)"
        )
    return f"{counted(len(judged), 'shape')}: {', '.join(parts.values())}"


def worst_first(judged: Sequence[Judged]) -> list[int]:
    """Return the indexes into `judged`, by verdict and then by the share of violations."""
    ranks = {verdict: rank for rank, verdict in enumerate(ShapeVerdict)}
    keys = [
        (ranks[entry.verdict], not entry.hides_rejection, -entry.violations / (entry.trials or 1))
        for entry in judged
    ]
    return sorted(range(len(judged)), key=keys.__getitem__)


def figures(judged: Judged, sampled: bool = False) -> tuple[str, ...]:
    """Return the cells under `FIGURE_HEADINGS`."""
    if judged.likelihood is None or judged.chi_squared is None:
        return ("", "" if judged.verdict == ShapeVerdict.NOT_RUN else "0", "", "", "")
    underflows = judged.likelihood < 1e-300 and np.isfinite(judged.chi_squared)
    return (
        Counts(judged.trials, judged.trials - judged.violations).percentage,
        f"{'~' if sampled else ''}{judged.trials:,}",
        f"{judged.violations:,}",
        "<1e-300" if underflows else f"{judged.likelihood:.3g}",
        f"{judged.chi_squared:,.2f}",
    )


def percent(rate: float) -> str:
    return f"{rate * 100:.4g}%"
