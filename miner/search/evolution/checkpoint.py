"""What a run must keep, beside its candidates, to be continued after a restart."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from hashlib import sha256
from itertools import islice
from typing import Any, NamedTuple

from miner.errors import InputError
from miner.evidence.local import LocalDataset
from miner.model.terms import Term
from miner.search.evolution.grammars.language import Form, Language, Nonterminal, Phenotype
from miner.search.evolution.population import Offspring

VERSION = 1
LISTS = ("met", "visited", "drafted")  # the scored phenotypes, and the two lists of a `Trail`
_MOST_DIGITS = 19  # of a stored choice
_DAMAGED = "the run cannot be continued: its stored state is damaged"


Growing = list[Phenotype] | dict[Phenotype, Any]


class Checkpoint(NamedTuple):
    """The state of a run, with each phenotype written as a code by `Codes`."""

    fingerprint: str  # of the language and the data
    evaluations: int
    enumerates: bool
    lists: Mapping[str, tuple[Sequence[str], int]]  # phenotypes, and how many there were then
    population: Sequence[tuple[str, Sequence[int]]]  # with their chromosomes

    def to_json(self) -> dict[str, Any]:
        return {
            "version": VERSION,
            "fingerprint": self.fingerprint,
            "evaluations": self.evaluations,
            "enumerates": self.enumerates,
            **{name: " ".join(codes[:count]) for name, (codes, count) in self.lists.items()},
            "population": [" ".join([code, *map(str, codons)]) for code, codons in self.population],
        }


def checkpoint_from_json(stored: Any) -> Checkpoint:
    """Read a stored checkpoint, or raise an InputError that says why the run cannot go on."""
    if not isinstance(stored, Mapping):
        raise InputError(
            "the run cannot be continued: it has tried all there is, or an earlier Axiomine made it"
        )
    if isinstance(stored.get("version"), int) and stored["version"] > VERSION:
        raise InputError("continuing this run needs a newer Axiomine")
    try:
        lists = {name: stored[name].split() for name in LISTS}
        population = [entry.split() for entry in stored["population"]]
        return Checkpoint(
            str(stored["fingerprint"]),
            int(stored["evaluations"]),
            bool(stored["enumerates"]),
            {name: (codes, len(codes)) for name, codes in lists.items()},
            [(code, tuple(map(int, codons))) for code, *codons in population],
        )
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(_DAMAGED) from None


class Codes:
    """Writes a phenotype as a code, and reads it back.

    The code is a 0 and then the choices that derive the phenotype, such as `0.12.3`.
    """

    def __init__(self, language: Language, data: LocalDataset | None) -> None:
        self._language = language
        self._written: dict[str, list[str]] = {name: [] for name in LISTS}
        self._places = cache(_places)
        self._layout = cache(self._find_layout)
        sizes = (len(data.graph), len(data.typed.types)) if data else ()
        rules = [(rule.choices, *rule.values) for rule in language.nonterminals]
        self.fingerprint = sha256(repr((sizes, rules)).encode()).hexdigest()[:16]

    def of(self, phenotype: Phenotype) -> str:
        text, slots = self._layout(phenotype.form)
        return text.format(*[slot[term] for slot, term in zip(slots, phenotype.terms, strict=True)])

    def lists(self, *growing: Growing) -> dict[str, tuple[Sequence[str], int]]:
        """Return the codes of each of `LISTS`, writing only what it has gained since last time."""
        for codes, phenotypes in zip(self._written.values(), growing, strict=True):
            new = list(islice(reversed(phenotypes), len(phenotypes) - len(codes)))
            codes += map(self.of, reversed(new))
        return {name: (codes, len(codes)) for name, codes in self._written.items()}

    def population(self, stored: Iterable[tuple[str, Sequence[int]]]) -> list[Offspring]:
        return [Offspring(self.phenotype(code), tuple(codons)) for code, codons in stored]

    def phenotype(self, code: str) -> Phenotype:
        choices = iter(code.split(".")[1:])

        def choose(rule: Nonterminal, _: int) -> int | None:
            choice = next(choices, "")
            is_number = choice.isascii() and choice.isdecimal() and len(choice) <= _MOST_DIGITS
            return int(choice) if is_number and int(choice) < rule.choices else None

        if (phenotype := self._language.derive(choose)) is None:
            raise InputError(_DAMAGED)
        return phenotype

    def _find_layout(self, form: Form) -> tuple[str, list[Mapping[Term, str]]]:
        """Return a form's code with `{}` for each slot, and the piece for each term of those."""
        pieces = [
            "{}" if step.owner.values else f".{step.owner.productions.index(step)}"
            for step in form
            if step.owner.values or step.owner.choices > 1
        ]
        slots = [self._places(step.owner) for step in form if step.owner.values]
        return "".join(["0", *pieces]), slots


def _places(slot: Nonterminal) -> Mapping[Term, str]:
    """Return each term's piece of a code, which is empty if the slot offers no choice."""
    if slot.choices == 1:
        return dict.fromkeys(slot.values, "")
    return {term: f".{place}" for place, term in enumerate(slot.values)}
