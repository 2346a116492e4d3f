"""The violations of the user's shapes, as findings among the others."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from miner.evidence.shapes.unfolding import isolated
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model.vocabulary import SH
from miner.reports.validation.validation import Validation
from miner.suspects.findings import Case, Fault, Finding, finding_id, is_systematic, lasting_name
from miner.suspects.wording import share
from miner.syntax.statements import id_of

_STATED = {SH.Violation: 8, SH.Warning: 4, SH.Info: 0}  # bits, for her saying that it must hold


def shape_findings(validation: Validation, graph: Graph | None, job: Job) -> Iterator[Finding]:
    for number, counts in enumerate(validation.counts):
        job.progress("Listing violations", number, len(validation.counts))
        for place, part in enumerate(counts.constraints):
            if not part.violations:
                continue
            results = list(job.stoppable(validation.results(number, job, place)))
            cases = {Case(one.focus, one.value): None for one in results}
            if not cases:
                continue
            name, first = validation.shape_name(number), results[0]
            # A message of its own is left out where it differs from one violation to the next.
            is_common = all(one.messages == first.messages for one in results)
            message = validation.result_text(first._replace(value=None, path=None)) * is_common
            reason = (
                f"Breaks {f'the shape {name}' if name else 'a shape'}:"
                f" {message.rstrip('.') or validation.constraint_text(part)};"
                f" {share(part.trials - part.violations, part.trials)} pass."
            )
            path = part.path if isinstance(part.path, str) else None
            stated = _STATED.get(first.shape.severity, _STATED[SH.Violation])
            bits = round(stated + math.log2(max(part.trials / part.violations, 1)), 2)
            rule = id_of(isolated(validation.shapes[number], part)[0])
            ordered = sorted(cases, key=lambda one: (one.node, one.value or ""))
            if is_systematic(count := len({one.node for one in cases}), part.trials):
                id = finding_id(Fault.SHAPE, rule)
                yield Finding(id, Fault.SHAPE, path, reason, bits, tuple(ordered), count)
                continue
            for one in ordered:
                about = lasting_name(one.node, graph), lasting_name(one.value, graph)
                yield Finding(
                    finding_id(Fault.SHAPE, rule, *about), Fault.SHAPE, path, reason, bits, (one,)
                )


def merged(mined: Sequence[Finding], stated: Sequence[Finding]) -> list[Finding]:
    """Where both speak of the same value the mined one stands, for its reason and its repair."""
    known = {
        (one.property, case[:2]): place for place, one in enumerate(mined) for case in one.cases
    }
    found = list(mined)
    for one in stated:
        place, *others = {known.get((one.property, case[:2])) for case in one.cases}
        if place is None or others:
            found.append(one)
        else:
            reason = f"{mined[place].reason} It breaks a shape too."
            surprise = max(found[place].surprise, one.surprise)
            found[place] = replace(mined[place], surprise=surprise, reason=reason)
    return found
