"""The review of shapes: none that others imply, on its own class or on a wider one."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from operator import itemgetter
from typing import Any

from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Counts, Review, Statement, Status, Tolerance
from miner.review.merit import own_objection
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.shapes.index import Entry, ShapeIndex, entry_for
from miner.review.shapes.logic import classes_allowed
from miner.review.shapes.scopes import Scope, Scopes
from miner.review.taxonomy import Taxonomy
from miner.review.weakness.absence import bound_objection
from miner.syntax.shacl.writer import canonical_form

_RECOMMENDED = Review(recommended=True)


class ShapeReview:
    def __init__(
        self,
        scopes: Scopes,
        taxonomy: Taxonomy,
        wording: Wording,
        tolerance: Tolerance,
    ) -> None:
        self._scopes = scopes
        self._taxonomy = taxonomy
        self._wording = wording
        self._tolerance = tolerance

    def review(
        self,
        candidates: dict[sh.Shape, Candidate],
        accepted: Collection[sh.Shape],
        rejected: Collection[Statement],
        job: Job,
    ) -> dict[sh.Shape, Review]:
        reviews: dict[sh.Shape, Review] = {}
        alike: dict[Objection, Review] = {}
        entries = [
            entry_for(shape, None, self._scopes) for shape in sorted(accepted, key=canonical_form)
        ]
        for shape, candidate in candidates.items():
            job.check()
            if objection := own_objection(candidate, self._tolerance, rejected) or _broken_bound(
                candidate.counts
            ):
                if objection not in alike:
                    alike[objection] = Review(Status.NEW, False, *objection)
                reviews[shape] = alike[objection]
            else:
                reviews[shape] = _RECOMMENDED
                if not accepted or shape not in accepted:
                    entries.append(entry_for(shape, candidate, self._scopes))
        for entry, objection in self._choose(entries, job):
            settled = objection.hidden_as == Hidden.ENTAILED
            reviews[entry.shape] = Review(
                Status.ENTAILED if settled else Status.NEW, False, *objection
            )
        return reviews

    def _choose(self, entries: list[Entry], job: Job) -> Iterator[tuple[Entry, Objection]]:
        index = ShapeIndex(entries, self._scopes)
        places = {scope: place for place, scope in enumerate(self._ordered(index.covering))}
        # The first to go are conjunctions, then shapes on the narrowest or least known class.
        doubted = sorted(
            (entry for entry in entries if entry.candidate),
            key=lambda entry: (-len(entry.atoms), -places[entry.scope]),
        )
        for entry in doubted:
            if rival := index.rival(entry):
                entry.kept = False
                told = f"No node could meet both it and {self._wording.quoted([rival.shape])}."
                yield entry, Objection(Hidden.CONFLICTS, told, (rival.shape,))
        dropped = list(self._repeated_on_twins([entry for entry in doubted if entry.kept]))
        repeated = {entry for entry, _ in dropped}
        for entry in doubted:
            job.check()
            if entry.kept and (grounds := index.implying(entry)) is not None:
                entry.kept = False
                dropped.append((entry, grounds))
        for entry, grounds in dropped:
            if entry in repeated and index.implying(entry) is None:
                told = f"It repeats {self._wording.quoted([grounds[0].shape])} for a twin class."
                yield entry, Objection(Hidden.REPEATED, told, (grounds[0].shape,))
                continue
            if entry in repeated or not all(one.kept for one in grounds):
                if (strict := index.implying(entry)) is None:
                    entry.kept = True
                    continue
                grounds = strict
            reason = Hidden.IMPLIED if any(one.candidate for one in grounds) else Hidden.ENTAILED
            yield entry, self._wording.implied(reason, tuple([one.shape for one in grounds]))

    def _repeated_on_twins(self, entries: list[Entry]) -> Iterator[tuple[Entry, list[Entry]]]:
        """Of shapes with the same counts that differ only in twin classes, the best known stays."""
        taxonomy, head = self._taxonomy, self._scopes.head
        owners = {
            scope: head([one.term for one in scope if one.kind == sh.TargetKind.CLASS])
            for scope in {entry.scope for entry in entries}
        }
        alike: dict[Hashable, list[tuple[list[Any], Entry]]] = defaultdict(list)
        for entry in entries:
            if len(entry.atoms) == 1 and entry.candidate and (owner := owners[entry.scope]):
                ((path, constraint),), counts = entry.atoms, entry.candidate.counts
                names = [owner, *filter(None, [head(classes_allowed(constraint))])]
                if path is not None and any(map(taxonomy.twins, names)):
                    said = (*map(taxonomy.better_known, names), len(names) > 1 or constraint)
                    key = said, path, counts.reference, counts.exceptions
                    alike[key].append((list(map(taxonomy.standing, names)), entry))
        for group in alike.values():
            best, *others = (entry for _, entry in sorted(group, key=itemgetter(0)))
            for entry in others:
                entry.kept = False
                yield entry, [best]

    def _ordered(self, covering: dict[Scope, list[Scope]]) -> list[Scope]:
        standing = self._taxonomy.standing
        return sorted(
            covering,
            key=lambda scope: (len(covering[scope]), sorted(standing(one.term) for one in scope)),
        )


def _broken_bound(counts: Counts) -> Objection | None:
    for part in counts.constraints if counts.exceptions else ():
        is_bound = isinstance(part.constraint, sh.MaxCount) and part.constraint.count > 1
        if is_bound and (found := bound_objection(part.trials - part.violations, part.trials)):
            return found
    return None
