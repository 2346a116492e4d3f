"""What a search finds: a statement, the counts behind it, its scores and its review."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

from miner.errors import InputError
from miner.model.axioms import Axiom
from miner.model.origins import Origin
from miner.model.shapes import Constraint, Path, Shape
from miner.model.terms import Term

Statement: TypeAlias = Axiom | Shape


class Basis(StrEnum):
    """What a count rests on."""

    EXACT = "exact"
    SAMPLED = "sampled"
    UNFINISHED = "unfinished"  # timed out or cut off: the numbers are zero and mean nothing
    UNSCORABLE = "unscorable"  # a kind of statement that cannot be counted


@dataclass(frozen=True, slots=True)
class ConstraintCounts:
    """The trials and violations of one constraint of a shape."""

    path: Path | None
    constraint: Constraint
    trials: int
    violations: int


@dataclass(frozen=True, slots=True)
class Counts:
    """How a statement fared in its trials, whose number is `reference`.

    A shape's exceptions are its violations. An axiom's trials may also be undecided.
    """

    reference: int = 0
    confirmations: int = 0
    exceptions: int = 0
    basis: Basis = Basis.EXACT
    constraints: tuple[ConstraintCounts, ...] = ()
    smaller_side: int | None = None  # of a disjointness: the size of its smallest operand
    remark: str = ""  # why the count is unfinished or impossible, or else its exceptions unknown

    @property
    def share(self) -> float:
        return self.confirmations / self.reference if self.reference else 0.0

    @property
    def percentage(self) -> str:
        """The share as text, rounded down so that only what always holds reads 100%."""
        if not self.reference:
            return "–"
        return f"{self.confirmations * 1000 // self.reference / 10:g}%"

    @property
    def misses(self) -> int:
        return self.reference - self.confirmations

    @property
    def known(self) -> bool:
        return self.basis in (Basis.EXACT, Basis.SAMPLED)

    @property
    def knows_exceptions(self) -> bool:
        return self.known and not self.remark

    @property
    def exceptions_text(self) -> str:
        return "?" if self.remark else f"{self.exceptions:,}"


class Status(StrEnum):
    """How a statement stands to the open ontology."""

    NEW = "new"
    ASSERTED = "asserted"
    ENTAILED = "entailed"
    CONFLICTS = "conflicts"


# Run files fix the values of `hidden_as`. These are shown in plainer words.
_PLAINLY = {
    "with a caution": "too specific",
    "repeated on a twin class": "said of a near-identical class",
    "waiting on a question": "waiting for your answer",
    "not examined": "skipped to save time",
}


SURE = 0.9  # the confidence from which a candidate is sure
LIKELY = 0.7


@dataclass(frozen=True, slots=True)
class Confidence:
    """The rate at which experts, and the user herself, agree with claims like a candidate's."""

    rate: float
    explanation: str = ""  # which claims those are, and what the rate rests on
    kind: str = ""  # of the claim, such as "required": her decisions move the rates of a kind
    expert_rate: float = 0.0  # before her decisions moved it

    @property
    def is_sure(self) -> bool:
        return self.rate >= SURE

    @property
    def word(self) -> str:
        if self.is_sure:
            return "sure"
        return "likely" if self.rate >= LIKELY else "your call"


@dataclass(frozen=True, slots=True)
class Review:
    """What review made of a candidate, and the row that it belongs to."""

    status: Status = Status.NEW
    recommended: bool = False
    hidden_as: str = ""  # one of the few values that run files group the unrecommended by
    explanation: str = ""
    because: tuple[Statement, ...] = ()  # what implies it, or what it conflicts with
    outside_dl: str = ""  # why it would take the ontology out of OWL 2 DL
    gain: float = 0.0  # how much it adds; the rank of the recommended
    rule: str = ""  # the rule that hid it, where that says more than `hidden_as`
    row: str = ""  # shared by the candidates that are forms of one fact
    about: Term = ""  # of a row that is recommended: the class that it is listed under
    # Of every recommended candidate, and of the hidden ones that the user may well prefer.
    confidence: Confidence | None = None
    beyond_survey: bool = False  # in an evolution: it is of a kind that no survey finds

    @property
    def is_sure(self) -> bool:
        """Tell whether it is recommended, and with a confidence that needs no second thought."""
        return self.recommended and self.confidence is not None and self.confidence.is_sure

    @property
    def is_pending(self) -> bool:
        """Tell whether it only looks new, as in a live run: the review may yet find a conflict."""
        return self.status == Status.NEW and not (self.recommended or self.reason)

    @property
    def reason(self) -> str:
        """A few words that group the unrecommended, and read well after a number."""
        return self.rule or _PLAINLY.get(self.hidden_as, self.hidden_as)


@dataclass(frozen=True, slots=True)
class Fit:
    """How well a definition tells the nodes that it should hold for from the others."""

    defined: Term
    length: int
    true_positives: int
    false_positives: int
    false_negatives: int
    wrongly_included: tuple[Term, ...] = ()  # the first of the false positives
    wrongly_excluded: tuple[Term, ...] = ()

    @property
    def precision(self) -> Counts:
        return Counts(self.true_positives + self.false_positives, self.true_positives)

    @property
    def recall(self) -> Counts:
        return Counts(self.true_positives + self.false_negatives, self.true_positives)

    @property
    def mistakes(self) -> int:
        return self.false_positives + self.false_negatives


@dataclass(frozen=True, slots=True)
class Missed:
    """The nodes that missed a statement, sorted, which a check keeps for the next one."""

    nodes: tuple[Term, ...]
    is_complete: bool = True


@dataclass(frozen=True, slots=True)
class Candidate:
    """A statement with its counts, its scores and its review."""

    statement: Statement
    counts: Counts
    accepted: bool = False  # the method's verdict, not the user's
    fitness: float = 0.0
    ari: float | None = None
    likelihood: float | None = None
    shape: Shape | None = None  # the statement itself, or the shape that an axiom translates to
    group: int | None = None  # shared by the patterns of a run that match the same instances
    elite: bool = False
    breaches: int = 0  # instances whose own values break an `only` or an upper bound
    notes: tuple[str, ...] = ()
    caution: str = ""  # a reason, known to the search, not to recommend it
    fit: Fit | None = None  # of a definition that was learnt
    missed: Missed | None = None
    origin: Origin = field(default=Origin(), compare=False)  # of the counts
    generation: int | None = field(default=None, compare=False)  # in which an evolution found it
    review: Review = Review()

    @property
    def kind(self) -> str:
        return "shape" if isinstance(self.statement, Shape) else "axiom"

    @property
    def contradicted(self) -> bool:
        return bool(self.counts.exceptions or self.breaches)


@dataclass(frozen=True, slots=True)
class Worth:
    """What a candidate adds to the ontology, and to what a search has found before it."""

    value: float = 0.0
    finds: int = 0  # statements that review has no doubt of: itself, or better forms of it


@dataclass(frozen=True, slots=True)
class Tolerance:
    """The share of violations that is put down to errors in the data, and the test's level."""

    error_rate: float = 0.05
    alpha: float = 0.05

    def __post_init__(self) -> None:
        if not 0 <= self.error_rate <= 1:
            raise InputError(f"the error rate must be from 0 to 1, not {self.error_rate}")
        if not 0 < self.alpha < 1:
            raise InputError(f"alpha must be between 0 and 1, not {self.alpha}")


@dataclass(frozen=True, slots=True)
class Witnesses:
    """The nodes behind a count. `misses` are all that do not confirm, `exceptions` included."""

    examples: tuple[Term, ...] = ()
    misses: tuple[Term, ...] = ()
    exceptions: frozenset[Term] = frozenset()
    miss_count: int = 0  # how many nodes miss, whatever the limit on those listed
