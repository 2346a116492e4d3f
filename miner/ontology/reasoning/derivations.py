"""What is known to hold in which context, why, and how to take it back.

A context stands for an arbitrary member of a class. Each concept keeps the contexts that it holds
in as the bits of one integer, so a rule is applied to every class at once.
"""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, TypeAlias, TypeVar

from miner.model.axioms import Axiom
from miner.ontology.reasoning.concepts import Concept

Contexts: TypeAlias = int  # one bit for each
# A concept of the same context, a concept of another context, or an axiom.
Premise: TypeAlias = Concept | tuple[Contexts, Concept] | Axiom
Premises: TypeAlias = tuple[Premise, ...]

K = TypeVar("K")
V = TypeVar("V")


class Derivations:
    """A record of the contexts in which each concept holds, with premises and an undo trail."""

    def __init__(self) -> None:
        self.holders: dict[Concept, Contexts] = defaultdict(int)  # where each concept holds
        self._derivations: dict[Concept, list[tuple[Contexts, Premises]]] = defaultdict(list)
        # For each change, the concept that was derived or a function that takes the change back.
        self._trail: list[Concept | Callable[[], Any]] = []
        self._agenda: deque[Concept] = deque()  # the keys of `_unprocessed`, in order
        self._unprocessed: dict[Concept, Contexts] = {}

    def derive(self, concept: Concept, contexts: Contexts, premises: Premises) -> None:
        """Record that the concept holds in the contexts, and schedule those in which it is new."""
        known = self.holders[concept]
        # The integers may be large, so one is shared where there is nothing to combine it with.
        new = contexts & ~known if known else contexts
        if new:
            self.holders[concept] = known | new if known else new
            self._derivations[concept].append((new, premises))
            self._trail.append(concept)
            self.schedule(concept, new)

    def schedule(self, concept: Concept, contexts: Contexts) -> None:
        """Have `news` report the concept in these contexts."""
        if concept in self._unprocessed:
            self._unprocessed[concept] |= contexts
        else:
            self._unprocessed[concept] = contexts
            self._agenda.append(concept)

    def news(self) -> Iterator[tuple[Concept, Contexts]]:
        """Yield what has been derived and not yet followed up, until there is no more."""
        while self._agenda:
            concept = self._agenda.popleft()
            yield concept, self._unprocessed.pop(concept)

    def append(self, items: list[V], item: V) -> None:
        """Append to any list, in a way that `undo` takes back."""
        items.append(item)
        self._trail.append(items.pop)

    def put(self, mapping: dict[K, V], key: K, value: V) -> None:
        """Assign in any dictionary, in a way that `undo` takes back."""
        if key in mapping:
            self._trail.append(partial(mapping.__setitem__, key, mapping[key]))
        else:
            self._trail.append(partial(mapping.pop, key))
        mapping[key] = value

    def mark(self) -> int:
        """Return a mark of the present state, for `undo`."""
        return len(self._trail)

    def derived_since(self, mark: int) -> dict[Concept, Contexts]:
        """Return each concept that was derived since the mark, with its new contexts."""
        times = Counter(step for step in self._trail[mark:] if isinstance(step, int))
        return {
            concept: sum(contexts for contexts, _ in self._derivations[concept][-count:])
            for concept, count in times.items()
        }

    def undo(self, mark: int) -> None:
        """Take back every change since the mark, and drop whatever is scheduled."""
        self._agenda.clear()
        self._unprocessed.clear()
        trail = self._trail
        for step in reversed(trail[mark:]):
            if isinstance(step, int):
                contexts, _ = self._derivations[step].pop()
                self.holders[step] ^= contexts
            else:
                step()
        del trail[mark:]

    def explain(self, context: Contexts, premises: Iterable[Premise]) -> tuple[Axiom, ...]:
        """Return the axioms that the premises rest on, in one context."""
        axioms: dict[Axiom, None] = {}
        seen: set[tuple[Contexts, Concept]] = set()
        open_premises = [(context, premise) for premise in premises]
        while open_premises:
            context, premise = open_premises.pop()
            if isinstance(premise, tuple):
                context, premise = premise
            if not isinstance(premise, int):
                axioms[premise] = None
            elif (context, premise) not in seen:
                seen.add((context, premise))
                grounds = next(why for new, why in self._derivations[premise] if new & context)
                open_premises += [(context, ground) for ground in grounds]
        return tuple(reversed(axioms))


def overlapping(held: Mapping[K, Contexts]) -> dict[K, set[K]]:
    """Return for each key those that share a context with it, without trying every pair."""
    by_context = defaultdict(list)
    for key, contexts in held.items():
        bits = f"{contexts:b}"
        for set_bit in re.finditer("1", bits):
            by_context[len(bits) - set_bit.start()].append(key)
    others: dict[K, set[K]] = {key: set() for key in held}
    for keys in set(map(tuple, by_context.values())):
        for key in keys:
            others[key].update(keys)
    return others


def each(contexts: Contexts) -> Iterator[Contexts]:
    """Yield the contexts one at a time, each as an integer with one bit set."""
    while contexts:
        lowest = contexts & -contexts
        yield lowest
        contexts ^= lowest
