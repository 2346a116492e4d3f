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


@dataclass(frozen=True)
class Validation:
    """A shape that was not run has unknown counts, whose remark says why."""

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
        found = verdicts.judged(*self._columns, tolerance)
        owners, trials, violations = self._violated_constraints
        for number in set(owners[~assess(trials, violations, tolerance).accepted].tolist()):
            if found[number].verdict == ShapeVerdict.ACCEPTED:
                found[number] = found[number]._replace(hides_rejection=True)
        for number in self._unchecked:
            if found[number].verdict != ShapeVerdict.REJECTED:
                found[number] = found[number]._replace(verdict=ShapeVerdict.UNCHECKED)
        return [
            one if counts.known else Judged(ShapeVerdict.NOT_RUN)
            for one, counts in zip(found, self.counts, strict=True)
        ]

    def judge_constraints(self, number: int, tolerance: Tolerance) -> list[Judged]:
        parts = self.counts[number].constraints
        trials, violations = [one.trials for one in parts], [one.violations for one in parts]
        return verdicts.judged(trials, violations, tolerance)

    def fails(self, number: int, least: Term, tolerance: Tolerance) -> bool:
        """Whether it is rejected on only its constraints of at least this severity."""
        parts = zip(self.counts[number].constraints, self.severities(number), strict=True)
        grave = [part for part, severity in parts if sh.gravity(severity) >= sh.gravity(least)]
        trials, violations = sum(one.trials for one in grave), sum(one.violations for one in grave)
        return (
            verdicts.judged([trials], [violations], tolerance)[0].verdict == ShapeVerdict.REJECTED
        )

    def severities(self, number: int) -> list[Term]:
        """One for each counted constraint."""
        if number not in self._severities:
            counted = unfolded((self.shapes[number],)) if self.counts[number].known else ()
            self._severities[number] = [chain[-1].severity for chain, _ in counted]
        return self._severities[number]

    def severity(self, number: int, place: int | None = None) -> str:
        """That of a constraint, or the gravest among those that a shape has violations of."""
        if place is not None:
            return local_name(self.severities(number)[place])
        if not self.counts[number].exceptions:
            return ""
        parts = zip(self.counts[number].constraints, self.severities(number), strict=True)
        return local_name(max((one for part, one in parts if part.violations), key=sh.gravity))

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
        return verdicts.curves(*self._columns, tolerance)

    def results(self, number: int, job: Job, only: int | None = None) -> Iterable[Result]:
        counts = self.counts[number]
        return (
            self.result_source(self.shapes[number], counts, job, only) if counts.exceptions else ()
        )

    def generality(self, trials: int) -> float | None:
        return trials / self.triples if self.triples else None

    def generality_text(self, trials: int) -> str:
        return f"{share:.3g}" if (share := self.generality(trials)) else ""

    def is_sampled(self, number: int) -> bool:
        return self.counts[number].basis == Basis.SAMPLED

    def remark(self, number: int) -> str:
        shape, remark = self.shapes[number], self.counts[number].remark
        if shape.unchecked and not remark:
            return f"not checked: {', '.join(map(self._shortener.shorten, shape.unchecked))}"
        return "deactivated" if shape.deactivated else remark

    def shape_name(self, number: int) -> str:
        """Empty for a blank node."""
        name = self.shapes[number].name
        return self._shortener.shorten(name) if name and is_iri(name) else ""

    def shape_text(self, number: int) -> str:
        """Its name and what it says; of a shape that could not be read, only its targets."""
        shape, name = self.shapes[number], self.shape_name(number)
        text = display_text(shape, self.names)
        if not shape.constraints:
            text = text.removesuffix("anything").rstrip(": ")
        return " · ".join(filter(None, [name, text])) or "an unnamed shape"

    def shape_title(self, number: int) -> str:
        """Its name and its targets, for where its constraints are listed beneath."""
        shape = self.shapes[number]
        name = self._in_her_language(self.labels.get(shape.name or "", ())) or self.shape_name(
            number
        )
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
            return ": ".join(filter(None, [text, self._in_her_language(query.messages)]))
        return text

    def result_text(self, result: Result) -> str:
        """What is wrong with the focus node, beyond what its constraint says."""
        label, words = self.names.label, []
        if result.path not in (None, result.shape.path):
            words.append(plain_text(ShapeSummary(by_label(self.names)).path(result.path or "")))
        if result.value is not None and (result.value != result.focus or result.path):
            words.append(label(result.value))
        return " · ".join(filter(None, [" ".join(words), self._in_her_language(result.messages)]))

    def _in_her_language(self, texts: Iterable[Term]) -> str:
        wishes = (self.names.language, "", "en")
        ranked = sorted(texts, key=lambda one: [*wishes, language_of(one)].index(language_of(one)))
        return lexical_form(ranked[0]) if ranked else ""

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
        """Three rows: the number of each one's shape, its trials and its violations."""
        columns = [
            (number, part.trials, part.violations)
            for number, counts in enumerate(self.counts)
            for part in counts.constraints
            if part.violations
        ]
        return np.array(columns, np.int64).reshape(-1, 3).T

    @cached_property
    def _columns(self) -> tuple[list[int], list[int]]:
        return [one.reference for one in self.counts], [one.exceptions for one in self.counts]


def tally(judged: Sequence[Judged]) -> str:
    """Such as `5 shapes: 1 rejected, 4 accepted`."""
    times = Counter(one.verdict for one in judged)
    parts = {verdict: f"{times[verdict]:,} {verdict}" for verdict in ShapeVerdict if times[verdict]}
    if hiding := sum(
        one.hides_rejection and one.verdict == ShapeVerdict.ACCEPTED for one in judged
    ):
        parts[ShapeVerdict.ACCEPTED] += f" ({hiding:,} with a rejected constraint)"
    return f"{counted(len(judged), 'shape')}: {', '.join(parts.values())}"


def worst_first(judged: Sequence[Judged]) -> list[int]:
    """Their places, ordered by verdict, and then by their share of violations."""
    ranks = {verdict: rank for rank, verdict in enumerate(ShapeVerdict)}
    keys = [
        (ranks[one.verdict], not one.hides_rejection, -one.violations / (one.trials or 1))
        for one in judged
    ]
    return sorted(range(len(judged)), key=keys.__getitem__)


FIGURE_HEADINGS = ("Holds", "Trials", "Violations", "Likelihood", "χ²")


def figures(one: Judged, sampled: bool = False) -> tuple[str, ...]:
    """The cells under FIGURE_HEADINGS."""
    if one.likelihood is None or one.chi_squared is None:
        return ("", "" if one.verdict == ShapeVerdict.NOT_RUN else "0", "", "", "")
    underflows = one.likelihood < 1e-300 and np.isfinite(one.chi_squared)
    return (
        Counts(one.trials, one.trials - one.violations).percentage,
        f"{'~' if sampled else ''}{one.trials:,}",
        f"{one.violations:,}",
        "<1e-300" if underflows else f"{one.likelihood:.3g}",
        f"{one.chi_squared:,.2f}",
    )


def percent(rate: float) -> str:
    return f"{rate * 100:.4g}%"
