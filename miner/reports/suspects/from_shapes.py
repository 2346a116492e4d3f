"""The violations of the user's shapes, as findings among the others."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from miner.evidence.shapes.findings import Result
from miner.evidence.shapes.unfolding import isolated
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model.candidates import ConstraintCounts
from miner.model.vocabulary import SH
from miner.reports.validation.validation import Validation
from miner.suspects.findings import Case, Fault, Finding, finding_id, is_systematic, lasting_name
from miner.suspects.wording import share
from miner.syntax.statements import id_of

# The bits of surprise that a violation starts with, since the user said that the shape must hold.
_BITS_OF_SEVERITY = {SH.Violation: 8, SH.Warning: 4, SH.Info: 0}


def shape_findings(validation: Validation, graph: Graph | None, job: Job) -> Iterator[Finding]:
    """Yield a finding for each violation, or one for all those of a constraint that many break."""
    for number, counts in enumerate(validation.counts):
        job.progress("Listing violations", number, len(validation.counts))
        for place, part in enumerate(counts.constraints):
            if not part.violations:
                continue
            if results := list(job.stoppable(validation.results(number, job, place))):
                yield from _constraint_findings(validation, number, part, results, graph)


def _constraint_findings(
    validation: Validation,
    number: int,
    part: ConstraintCounts,
    results: Sequence[Result],
    graph: Graph | None,
) -> Iterator[Finding]:
    """Yield the findings for the violations of one constraint of the shape `number`."""
    reason = _reason(validation, number, part, results)
    path = part.path if isinstance(part.path, str) else None
    stated = _BITS_OF_SEVERITY.get(results[0].shape.severity, _BITS_OF_SEVERITY[SH.Violation])
    bits = round(stated + math.log2(max(part.trials / part.violations, 1)), 2)
    rule = id_of(isolated(validation.shapes[number], part)[0])
    cases = list(dict.fromkeys(Case(result.focus, result.value) for result in results))
    cases.sort(key=lambda case: (case.node, case.value or ""))
    count = len({case.node for case in cases})
    if is_systematic(count, part.trials):
        id = finding_id(Fault.SHAPE, rule)
        yield Finding(id, Fault.SHAPE, path, reason, bits, tuple(cases), count)
        return
    for case in cases:
        about = lasting_name(case.node, graph), lasting_name(case.value, graph)
        id = finding_id(Fault.SHAPE, rule, *about)
        yield Finding(id, Fault.SHAPE, path, reason, bits, (case,))


def _reason(
    validation: Validation, number: int, part: ConstraintCounts, results: Sequence[Result]
) -> str:
    name, first = validation.shape_name(number), results[0]
    # The shape's own message is left out where it differs from one violation to the next.
    message = ""
    if all(result.messages == first.messages for result in results):
        message = validation.result_text(first._replace(value=None, path=None))
    shape = f"the shape {name}" if name else "a shape"
    return (
        f"Breaks {shape}: {message.rstrip('.') or validation.constraint_text(part)};"
        f" {share(part.trials - part.violations, part.trials)} pass."
    )


def merged(mined: Sequence[Finding], stated: Sequence[Finding]) -> list[Finding]:
    """Return the mined findings together with those from shapes.

    Where both speak of the same values the mined one stands, for its reason and its repair.
    """
    place_of = {
        (finding.property, case.node, case.value): place
        for place, finding in enumerate(mined)
        for case in finding.cases
    }
    findings = list(mined)
    for finding in stated:
        place, *others = {
            place_of.get((finding.property, case.node, case.value)) for case in finding.cases
        }
        if place is None or others:
            findings.append(finding)
        else:
            reason = f"{mined[place].reason} It breaks a shape too."
            surprise = max(findings[place].surprise, finding.surprise)
            findings[place] = replace(mined[place], surprise=surprise, reason=reason)
    return findings
