"""A text as a tree of the places that state its triples, and the cuts that take some out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from itertools import takewhile

from miner.model.terms import Triple
from miner.ontology.insertion.layout import HASH_COMMENT, Cut, Layout

_REST_OF_LINE = re.compile(r"[ \t]*(?:\r\n|\r|\n|\Z)")
_SPACES = re.compile(r"[ \t]*")
_COMMENTS = re.compile(rf"(?:\s*{HASH_COMMENT})+\s*")
_ENDING = re.compile(r"[ \t]*([.;,])")
_ENDS_A_WORD = " \t\r\n.;,)]}/>"


@dataclass(slots=True, eq=False)
class TextPlace:
    """A stretch of text that can be cut out whole, such as a statement, a value or an element."""

    start: int
    end: int
    triples: list[Triple] = field(default_factory=list)  # those that no place inside it states
    children: list[TextPlace] = field(default_factory=list)
    separator: Cut | None = None  # the comma or semicolon after it
    is_needed: bool = False  # by its parent, so that it may be emptied but not cut
    instead: Sequence[Cut] = ()  # what to do in place of cutting it out

    def walk(self) -> Iterator[TextPlace]:
        """Yield this place and all inside it, in the order of the text."""
        pending = [self]
        while pending:
            place = pending.pop()
            yield place
            pending += reversed(place.children)

    def all_triples(self) -> list[Triple]:
        return [triple for place in self.walk() for triple in place.triples]


class Cutting:
    """The cuts that take every statement of some triples out of a text.

    `lost` has the other triples that are stated only in what is cut.
    """

    def __init__(self, text: str, root: TextPlace, doomed: Set[Triple]) -> None:
        self._text = text
        self._doomed = doomed
        self._going: set[TextPlace] = set()
        self._cut_out: set[TextPlace] = set()
        self._stretches: list[Cut] = []
        self._rewritten: list[Cut] = []
        places = list(root.walk())
        for place in reversed(places):  # children first
            if self._goes(place):
                self._going.add(place)
        for place in places:
            if place not in self._cut_out:
                self._cut_children(place)
        kept = {
            triple for place in places if place not in self._cut_out for triple in place.triples
        }
        self.lost = [
            triple for triple in root.all_triples() if triple not in kept and triple not in doomed
        ]
        tidied = _tidied(text, _merged(text, self._stretches))
        self.cuts = sorted([*self._rewritten, *(_parting_digits(text, cut) for cut in tidied)])

    def _goes(self, place: TextPlace) -> bool:
        """Tell whether the place states a doomed triple, or only holds places that go."""
        if place.triples:
            return not self._doomed.isdisjoint(place.triples)
        if self._going.isdisjoint(place.children):
            return False
        return all(child in self._going or not child.all_triples() for child in place.children)

    def _cut_children(self, parent: TextPlace) -> None:
        """Cut out the children that go, each with one separator."""
        children = [child for child in parent.children if not child.is_needed]
        going = {child for child in children if child in self._going}
        if not going:
            return
        for child in going:
            self._cut_out.update(child.walk())
            if child.instead:
                self._rewritten += child.instead
                continue
            self._stretches.append(Cut(child.start, child.end))
            if child.separator:
                self._stretches.append(child.separator)
        kept = [child for child in parent.children if child not in going]
        if kept and kept[-1].separator and not parent.children[-1].separator:
            self._stretches.append(kept[-1].separator)
        leading = list(takewhile(going.__contains__, children))
        if 0 < len(leading) < len(children):
            self._pull_up(leading[0], leading[-1], children[len(leading)])

    def _pull_up(self, first: TextPlace, last_cut: TextPlace, first_kept: TextPlace) -> None:
        """Let the first item that stays begin where the list began, if that is within a line."""
        if last_cut.separator and Layout(self._text).margin(first.start) is None:
            gap = Cut(last_cut.separator.end, first_kept.start)
            if self._text[gap.start : gap.end].isspace():
                self._stretches.append(gap)


def _merged(text: str, cuts: Iterable[Cut]) -> list[Cut]:
    """Join the cuts that only white space keeps apart."""
    merged: list[Cut] = []
    for cut in sorted(cuts):
        if merged and not text[merged[-1].end : cut.start].strip():
            earlier = merged.pop()
            cut = Cut(earlier.start, max(earlier.end, cut.end))
        merged.append(cut)
    return merged


def _tidied(text: str, cuts: list[Cut]) -> Iterator[Cut]:
    """Widen each cut by the white space that would be left over."""
    layout = Layout(text)
    for number, cut in enumerate(cuts):
        if ending := _stranded_ending(text, cuts, number):
            yield cut._replace(text=ending[1])
        elif number and (ending := _stranded_ending(text, cuts, number - 1)):
            yield _widened(Cut(cut.start, ending.end()), layout)
        else:
            yield _widened(cut, layout)


def _stranded_ending(text: str, cuts: list[Cut], number: int) -> re.Match[str] | None:
    """Find the sign that ends a list whose last item goes, if a comment keeps it from moving up.

    It then takes the place of the separator that the cut of this number removes.
    """
    match cuts[number : number + 2]:
        case [separator, item] if text[separator.start : separator.end] in (",", ";"):
            is_last = text[item.end - 1] not in ",;"
            if is_last and _COMMENTS.fullmatch(text, separator.end, item.start):
                return _ENDING.match(text, item.end)
    return None


def _widened(cut: Cut, layout: Layout) -> Cut:
    """Return the cut with its whole lines if it leaves them empty, or else with a space."""
    text, (start, end, _) = layout.text, cut
    margin, rest = layout.margin(start), _REST_OF_LINE.match(text, end)
    if margin is not None and rest:
        start, end = start - len(margin), rest.end()
        if _REST_OF_LINE.match(text, end):  # two empty lines would meet
            start = _start_of_empty_line(start, layout)
    elif margin is not None:
        end = spaces.end() if (spaces := _SPACES.match(text, end)) else end
    elif text[end : end + 1] in _ENDS_A_WORD:
        while text[start - 1] in " \t":
            start -= 1
    return Cut(start, end)


def _parting_digits(text: str, cut: Cut) -> Cut:
    """Keep a space between a digit and a full stop, since Protégé would read `1.` as a number."""
    following = cut.text or text[cut.end : cut.end + 1]
    is_joined = following == "." and text[cut.start - 1 : cut.start].isdigit()
    return cut._replace(text=f" {cut.text}") if is_joined else cut


def _start_of_empty_line(line_start: int, layout: Layout) -> int:
    """Return where the line before starts if it is empty, or else where this one starts."""
    if not line_start:
        return line_start
    end = line_start - (2 if layout.text.endswith("\r\n", 0, line_start) else 1)
    margin = layout.margin(end)
    return line_start if margin is None else end - len(margin)
