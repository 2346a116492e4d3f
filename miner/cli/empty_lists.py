"""What to tell the user when a run recommends nothing: why, and what to try."""

from collections import Counter
from collections.abc import Iterator

from miner.reports.run_file import Run
from miner.review.reasons import BORROWED, STRICTER, Hidden
from miner.workflows.running.methods import DEFINE, EVOLVE, MINE, SURVEY

_OTHERWISE = "Judge for yourself, and take candidates with `add --id`."
_KNOWN = "The ontology already says much of it. Try another class, or `evolve` for longer axioms."
_BY_REASON: dict[str, str] = {
    Hidden.TOO_FEW: (
        "The data has too few cases. Try a wider class or more data, "
        "or judge for yourself and take candidates with `add --id`."
    ),
    Hidden.TOO_RARE: "Too many instances miss. Try a narrower class, or a higher --error-rate.",
    Hidden.ASSERTED: _KNOWN,
    Hidden.ENTAILED: _KNOWN,
    Hidden.NOT_COUNTED: "Counts are missing. On an endpoint, try a longer --time-cap.",
    BORROWED: "The terms are not taken to be yours. If they are, name their namespace with --own.",
    STRICTER: "Your schema allows more than the data uses. To tighten it, use `add --id`.",
}
_NOTHING_FOUND = {
    MINE.name: "the instances share no pattern. Try a lower --min-support, or another class",
    SURVEY.name: "nothing holds on enough cases. Try a lower --min-trials, or a --type-property",
    EVOLVE.name: "no candidate passed its test. Try more --effort, or another --grammar",
    DEFINE.name: "nothing tells these nodes from the others. Try a greater --depth",
}


def why_empty(run: Run) -> Iterator[str]:
    """Yield the lines that explain a run without a recommended row."""
    if not run.complete:
        yield "The run was cut short. Let it finish to see more."
    if not run.candidates:
        if run.complete and (advice := _NOTHING_FOUND.get(run.method)):
            yield f"Nothing was found: {advice}."
        return
    reasons = Counter(candidate.review.reason for candidate in run.candidates)
    main = next((reason for reason, _ in reasons.most_common() if reason in _BY_REASON), "")
    yield f"Nothing is recommended. {_BY_REASON.get(main, _OTHERWISE)}"
