"""The words that every report of a check shares."""

from miner.model.stray_terms import StrayTerm
from miner.model.terms import local_name
from miner.reports.changes.comparison import Checked
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.quantities import counted, first_few


def statement_text(checked: Checked, names: Names) -> str:
    """Return the statement, with the reason if it has no count."""
    candidate = checked.candidate
    text = display_text(candidate.statement, names)
    return text if candidate.counts.known else f"{text}  ({candidate.counts.remark})"


def nodes_text(checked: Checked, names: Names, most: int) -> str:
    """Return a line with the first of the nodes to look at, or nothing if there are none."""
    if not checked.nodes:
        return ""
    shown = [*map(names.short, checked.nodes[:most]), *checked.nodes[most:]]
    return f"{checked.nodes_caption}: {first_few(shown, most)}"


def uses_text(stray: StrayTerm) -> str:
    if stray.uses is None:
        return ""
    return counted(stray.uses, "instance" if stray.kind == "class" else "triple")


def hint_text(stray: StrayTerm, names: Names) -> str:
    """Return which term was probably meant, or nothing."""
    if not stray.resembles:
        return ""
    is_same_name = local_name(stray.term) == local_name(stray.resembles)
    slip = "namespace" if is_same_name else "spelling"
    return f"Did you mean {names.short(stray.resembles)}? The {slip} differs."


def stray_text(stray: StrayTerm, names: Names) -> str:
    """Return all about a term in one line."""
    uses = f" ({uses_text(stray)})" if stray.uses is not None else ""
    fact = f"The {stray.kind} {names.short(stray.term)}{uses} is {stray.problem}."
    return f"{fact} {hint_text(stray, names)}".strip()
