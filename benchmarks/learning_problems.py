"""The public learning problems, and their stratified folds."""

import random
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

FOLDS = 10


class Fold(NamedTuple):
    positive: list[str]
    negative: list[str]
    held_out_positive: list[str]
    held_out_negative: list[str]

    def scores(self, members: Collection[str]) -> tuple[float, float]:
        """F1 and accuracy on the held-out examples."""
        hits = sum(one in members for one in self.held_out_positive)
        wrong = len(self.held_out_positive) - hits
        wrong += sum(one in members for one in self.held_out_negative)
        examples = len(self.held_out_positive) + len(self.held_out_negative)
        return 2 * hits / (2 * hits + wrong), 1 - wrong / examples


class Problem(NamedTuple):
    name: str
    graph: Path
    stem: str  # of its two files of examples

    def folds(self, seed: int) -> Iterator[Fold]:
        sides = [
            sorted(Path(f"{self.stem}{side}.txt").read_text().split()) for side in ("pos", "neg")
        ]
        shuffler = random.Random(seed)
        for side in sides:
            shuffler.shuffle(side)
        for fold in range(FOLDS):
            kept = [[one for at, one in enumerate(side) if at % FOLDS != fold] for side in sides]
            yield Fold(kept[0], kept[1], sides[0][fold::FOLDS], sides[1][fold::FOLDS])


def problems(corpus: Path) -> dict[str, list[Problem]]:
    learning = corpus / "learning"
    stems = [str(one).removesuffix("pos.txt") for one in sorted(learning.glob("family/*-pos.txt"))]
    graphs = {
        "Lymphography": learning / "lymphography/lymphography.owl.gz",
        "Mammographic": learning / "mammographic/mammographic.owl.gz",
        "Carcinogenesis": corpus / "graphs/carcinogenesis/carcinogenesis.owl.gz",
    }
    family = learning / "family/family.owl"
    return {"Family": [Problem(Path(one).name.rstrip("-"), family, one) for one in stems]} | {
        name: [Problem(name, graph, f"{learning / name.lower()}/")]
        for name, graph in graphs.items()
    }
