"""What a run of evolution can be told. The defaults are those of the thesis."""

from dataclasses import dataclass
from enum import StrEnum

from miner.errors import InputError
from miner.model.terms import Term

DEFAULT_GRAMMAR = "general"
MAX_POPULATION = 100_000
MAX_WRAPS = 100


class Search(StrEnum):
    """The two ways to search a grammar."""

    GUIDED = "guided"
    CLASSIC = "classic"


class Selection(StrEnum):
    """How classic search chooses parents."""

    TOURNAMENT = "tournament"
    PROPORTIONAL = "proportional"
    SCALED = "scaled"


class Crossover(StrEnum):
    """How classic search mixes two chromosomes."""

    SWAP = "swap"
    SINGLE_POINT = "single-point"
    TWO_POINT = "two-point"
    SUBTREE = "subtree"


class Mutation(StrEnum):
    """How classic search changes a chromosome."""

    INT_FLIP = "int-flip"
    SUBTREE = "subtree"


# For the command line's help and the window's tooltips.
EXPLANATIONS = {
    "search": "guided builds candidates around examples in the data; classic draws them at random",
    "population": "candidates in a generation",
    "effort": "how many candidates to try; guided search tries all if the grammar has no more",
    "time": "stop after this many seconds, even with effort left",
    "recall": "estimate what share of the acceptable candidates was found, from a random sample",
    "elite": "the share of a generation that survives unchanged",
    "selection": "how parents are chosen; scaled is proportional to the fitness above the worst",
    "selected": "the share of a generation that is chosen as parents",
    "tournament": "the share of a generation that meets in one tournament",
    "crossover": "how two chromosomes are mixed",
    "crossover_rate": "the chance that two parents are crossed",
    "mutation": "how a chromosome is changed",
    "mutation_rate": "the chance for each codon, or with subtree for each child",
    "wraps": "how often a chromosome that runs out is read again",
}

FOR_ANY_SEARCH = frozenset(["search", "population", "effort", "time", "recall", "elite"])


@dataclass(frozen=True)
class EvolutionSettings:
    """The settings of a run, most of which `EXPLANATIONS` describes."""

    search: Search = Search.GUIDED
    population: int = 200
    effort: int = 20_000  # distinct phenotypes to evaluate
    time: float | None = None  # seconds
    classes: tuple[Term, ...] = ()  # none means all
    seed: int = 0
    elite: float = 0.2
    recall: bool = False
    # The rest is for classic search.
    selection: Selection = Selection.TOURNAMENT
    selected: float = 0.4
    tournament: float = 0.25
    crossover: Crossover = Crossover.SWAP
    crossover_rate: float = 0.75
    mutation: Mutation = Mutation.INT_FLIP
    mutation_rate: float = 0.05
    wraps: int = 2

    def __post_init__(self) -> None:
        if not 2 <= self.population <= MAX_POPULATION:
            limits = f"from 2 to {MAX_POPULATION:,}"
            raise InputError(f"the population must be {limits}, not {self.population}")
        if self.effort < 1:
            raise InputError(f"the effort must be at least 1, not {self.effort}")
        if self.time is not None and not self.time > 0:
            raise InputError(f"the time must be above 0 seconds, not {self.time}")
        if not 0 <= self.wraps <= MAX_WRAPS:
            raise InputError(f"wraps must be from 0 to {MAX_WRAPS}, not {self.wraps}")
        if not 0 <= self.elite < 1:
            raise InputError(f"the elite share must be at least 0 and below 1, not {self.elite}")
        for name in ("selected", "tournament"):
            if not 0 < (share := getattr(self, name)) <= 1:
                raise InputError(f"the {name} share must be above 0 and at most 1, not {share}")
        for name in ("crossover", "mutation"):
            if not 0 <= (rate := getattr(self, f"{name}_rate")) <= 1:
                raise InputError(f"the {name} rate must be from 0 to 1, not {rate}")

    @property
    def elite_size(self) -> int:
        return int(self.elite * self.population)
