"""Saying a part of a row of a wider class, and counting that."""

from collections.abc import Sequence

from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.claims import Claims, is_domain
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.review.restating import Restater
from miner.workflows.workspace import Workspace


def widened(
    forms: Sequence[Candidate], wider: Term, workspace: Workspace, tolerance: Tolerance, job: Job
) -> list[Candidate | None]:
    """Return each form with this class for its values or its domain, and with its new counts.

    A form that cannot be said so gives None.
    """
    data, claims = workspace.dataset, Claims(workspace.names)
    restater = Restater(claims, data.translator)

    def restate(statement: Statement) -> Statement | None:
        claim = claims.of(statement)[0]
        if isinstance(statement, Shape) and claim.property and claim.subject is None:
            kind = ax.PropertyDomain if is_domain(claim) else ax.PropertyRange
            return data.translator.shape_of(kind(claim.property, ex.Class(wider)))
        return next(iter(restater.expecting(statement, claim, ex.Class(wider))), None)

    restated = [restate(form.statement) for form in forms]
    scored = iter(score(list(filter(None, restated)), data, tolerance, job))
    return [next(scored) if statement else None for statement in restated]
