"""What is said around the table: what its run has, how much is left, and why a list is empty."""

from datetime import date

from desktop.candidates.model import CandidatesModel
from desktop.session import Session
from desktop.state.listing import Listing, Show
from desktop.state.queue import Queue
from miner.review.reasons import BORROWED, STRICTER, Hidden
from miner.syntax.quantities import counted
from miner.workflows.running.methods import method_named

_MOST_REASONS = 3
_SAID_ALREADY = "Try another class, or Evolve for what is more complex."
_TO_TRY = {  # by the reason to hide
    Hidden.TOO_FEW: "Try a superclass or more data, for more instances.",
    Hidden.TOO_RARE: "Try a higher error rate, or a subclass.",
    Hidden.ASSERTED: _SAID_ALREADY,
    Hidden.ENTAILED: _SAID_ALREADY,
    Hidden.REJECTED: "Choose Rejected above to take a rejection back.",
    Hidden.NOT_COUNTED: "Try a longer time cap, or download the data.",
    BORROWED: "If those terms are yours, say so under Your namespaces.",
    STRICTER: "Your schema allows more than the data uses.",
}


def progress_text(queue: Queue) -> str:
    if left := len(queue.undecided):
        return f"{left:,} of {len(queue.rows):,} undecided"
    return f"Nothing is left to decide: {counted(len(queue.rows), 'row')} done."


def why_none_is_recommended(listing: Listing) -> list[str]:
    """Return a sentence with the main reasons to hide, and then what to try."""
    main = listing.hidden.most_common(_MOST_REASONS)
    to_try = [_TO_TRY[reason] for reason, _ in main if reason in _TO_TRY]
    to_try.sort(key=lambda advice: advice == _SAID_ALREADY)  # she can do least about that
    if rest := listing.hidden.total() - sum(number for _, number in main):
        main.append(("for other reasons", rest))
    reasons = ", ".join(f"{number:,} {reason}" for reason, number in main)
    return [
        f"Nothing is recommended. Hidden: {reasons}.",
        *to_try[:1],
        "You can accept a hidden candidate all the same.",
    ]


def advice_text(session: Session, model: CandidatesModel) -> str:
    """Return what stands above a search's candidates when none of them is recommended."""
    current, listing = session.runs.current, model.listing
    if not (current and listing.queue and listing.hidden) or listing.queue.rows:
        return ""
    if method_named(current.run.method).shows_all or not model.lines:
        return ""
    if model.filter.show not in (Show.RECOMMENDED, Show.HIDDEN, Show.ALL):
        return ""
    return " ".join(why_none_is_recommended(listing))


def summary_text(session: Session, model: CandidatesModel) -> str:
    """Return the footer's remarks on the run. The queue's progress stands in for its size."""
    runs, listing = session.runs, model.listing
    if runs.current is None:
        return ""
    run = runs.current.run
    size = counted(len(runs.candidates), "candidate")
    if runs.is_filling:
        return f"{size} so far"
    if runs.is_reviewing and not runs.is_reviewed:
        return f"{size}, being reviewed…"
    if method_named(run.method).reports_contradicted:
        size += f", {listing.totals[Show.CONTRADICTED]:,} contradicted by the data"
    sentences = [] if model.shows_queue else [size]
    data = session.workspace.data
    if data is None or run.data != data.description:
        sentences.append(f"Counted on {run.data}")
    elif not run.origin.digest and runs.current.started.date() != date.today():
        sentences.append(f"Counted on {run.origin.day or runs.current.started.date()}")
    if listing.filtered_out:
        sentences.append(f"{listing.filtered_out:,} filtered out")
    return " ".join(f"{sentence}." for sentence in sentences)


def empty_hint(session: Session, model: CandidatesModel, idle_hint: str) -> str:
    """Return what the table says while it has no lines."""
    runs, wanted = session.runs, model.filter
    if model.listing.filtered_out:
        return "No candidate passes the filters.\nClear the text, or open Filters."
    if wanted.show == Show.ACCEPTED:
        return "Nothing is accepted yet.\nSelect a candidate and press A."
    if wanted.show == Show.REJECTED:
        return "Nothing is rejected.\nSelect a candidate and press R."
    if runs.current is None:
        return idle_hint
    if runs.is_searching:
        return "Searching…\nCandidates appear here as they are found."
    if runs.is_filling:
        return "Reading the run…"
    if not runs.candidates and not runs.current.run.complete:
        return "This run was cut short before it found anything.\nClick Run to try again."
    if not runs.candidates:
        return "This run found nothing.\nTry looser settings, or a class with more instances."
    if model.is_listing:
        return ""
    if wanted.show == Show.RECOMMENDED and model.listing.hidden:
        return "\n".join([*why_none_is_recommended(model.listing), "Choose Hidden above."])
    return "None of these.\nChoose All above to see the rest."
