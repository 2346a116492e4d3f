"""Every score and status in plain words, for tooltips."""

from miner.model.candidates import Status

CONFIDENCE = (
    "How often experts’ schemas confirm claims like this one, adjusted by your own decisions. "
    "From 90% it is sure, from 70% likely, and below that your call."
)
HOLDS = "The share of the cases tested in which the data confirms the candidate."
COUNT = (
    "How many cases confirm the candidate, out of all that it applies to (its trials). "
    "A ~ means that a sample was counted, not the whole graph."
)
EXCEPTIONS = (
    "Cases that contradict the candidate. For an axiom, a case that neither confirms nor "
    "contradicts it is undecided, since the data may just be incomplete. "
    "For a shape, every violation is an exception."
)
ARI = (
    "Acceptance/rejection index of an axiom, from −1 to 1. Near 1, the data confirms it and "
    "nothing contradicts it. Near 0, the data cannot tell. Below 0, the data contradicts it. "
    "It ignores how many cases there are, so read it with the count. A shape has none."
)
LIKELIHOOD = (
    "How probable exactly this many violations of a shape are, if the shape is true and the data "
    "has errors at the tolerated rate. It is small for any large count, even with no violation, "
    "so go by the verdict."
)
ROW_COUNTS = "A row has the lowest value among its axioms and shapes."
FORMS = (
    "The forms of a row are the OWL axioms and SHACL shapes that say it. "
    "Unfold the row to see them, and to tick those that accepting takes."
)
FITNESS = (
    "How many cases support the candidate, weighted by how believable it is. Evolution tries to "
    "raise it. Compare it only within one run."
)
VERDICT = (
    "The method's own test, not your decision. An axiom passes with an ARI of 1/3 or more. "
    "A shape passes when the tolerated error rate explains its violations."
)
PRECISION = "Of the nodes that the definition holds for, the share that it should hold for."
RECALL = "Of the nodes that the definition should hold for, the share that it does hold for."
LENGTH = "The number of names, values and keywords in the definition."
GROUP = "Patterns with the same number hold for exactly the same instances."
INTERVAL = "Where the true share probably lies (95% Wilson interval). Fewer cases make it wider."
RECOMMENDED = (
    "A recommended candidate is new, holds within the error rate on enough cases, and nothing "
    "else recommended implies it. The others are hidden, each for a reason."
)
MARKS = (
    "A tick marks what you accepted, half a circle a row that you accepted in part, and a cross "
    "what you rejected. A question mark is for you to answer."
)
ERROR_RATE = (
    "The share of cases that may be wrong or missing in the data. A candidate that fails more "
    "often is not recommended. At 0%, only what always holds is."
)
ALPHA = (
    "The significance level of the χ² test that decides whether a shape's violations are "
    "more than the error rate explains."
)
STATUSES = {
    Status.NEW: "The ontology does not say this yet.",
    Status.ASSERTED: "The ontology already states this.",
    Status.ENTAILED: "This follows from the ontology and what you have accepted.",
    Status.CONFLICTS: "This would make a class unsatisfiable or the ontology inconsistent.",
}
EXTRA = "No survey finds this: it has a condition, an exception or a nested restriction."
PENDING = "Not reviewed yet. It may still turn out to conflict with the ontology."
STATUS = "\n".join(f"{status}: {meaning}" for status, meaning in STATUSES.items())
