"""The parts of the rows with their ticks, and what ticking one changes."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from desktop.state.queue import QueueRow
from desktop.state.ticks import Ticks, is_an_option
from miner.model.candidates import Candidate, Confidence, Statement, Tolerance
from miner.model.terms import Term
from miner.review.reasons import Hidden
from miner.review.rows.parts import Aspect, Part, RowParts, forms_to_tick
from miner.review.rows.rows import is_own_version, is_question, lowest_confidence
from miner.syntax.tokens import Token, plain_text
from miner.workflows.projects.decisions import Choice, Decisions

# These have the same number in every row, so that her fingers learn them.
USUAL_NUMBERS = {Aspect.REQUIRED: 1, Aspect.SINGLE: 2, Aspect.KIND: 3, Aspect.DOMAIN: 4}


class PartLine(NamedTuple):
    """A part as the evidence pane lists it."""

    part: Part
    number: int  # up to 9, its key
    phrase: list[Token]
    is_ticked: bool
    is_accepted: bool
    confidence: Confidence | None
    is_own: bool  # the user chose its class, or wrote it
    objection: str  # the reason against it, if it is not recommended
    classes: list[Term]  # its class and those above it; empty if there is no choice
    chosen_class: Term


class Switch(NamedTuple):
    """What ticking or unticking a part does to its row."""

    row: QueueRow
    is_on: bool
    ticks: list[Candidate]  # the forms whose tick is set so
    choices: list[tuple[Candidate, Choice | None]]  # for those that are decided already


class PartTicks:
    """Reads the parts of rows against the ticks and the decisions, and changes neither."""

    def __init__(
        self, reader: RowParts, ticks: Ticks, decisions: Decisions, tolerance: Tolerance
    ) -> None:
        self._reader = reader
        self._ticks = ticks
        self._decisions = decisions
        self._tolerance = tolerance

    def lines(self, row: QueueRow) -> list[PartLine]:
        """Return the row's parts, or none if it is one statement that is taken or left whole."""
        parts, taken = self._parts(row), self._taken(row)
        is_asked = any(map(is_question, row.proposed))
        is_whole = [part.aspect for part in parts] == [Aspect.OTHER] and not is_asked
        if is_whole or row.asks_yes_or_no:
            return []
        proposed = {form.statement for form in row.proposed}
        lines = []
        for number, part in sorted(_numbered(parts).items()):
            forms = [form for form in part.forms if form.statement in taken] or list(part.forms)
            is_ticked, version = part.is_said_by(taken), self._ticks.version_of(forms[0])
            wider = version.wider if version and not self._is_decided(forms[0]) else ""
            is_own = bool(wider) or is_own_version(forms[0])
            is_advised = (
                is_own or is_asked or any(form.statement in proposed for form in part.forms)
            )
            ancestors = self._reader.ancestors(part)
            lines.append(
                PartLine(
                    part,
                    number,
                    self._reader.phrase(part, wider),
                    is_ticked,
                    is_accepted=is_ticked and all(map(self._is_accepted, forms)),
                    confidence=None if is_own else lowest_confidence(forms),
                    is_own=is_own,
                    objection="" if is_advised else forms[0].review.reason,
                    classes=[part.named_class, *ancestors] if ancestors else [],
                    chosen_class=wider or part.named_class,
                )
            )
        return lines

    def switches(
        self, rows: Iterable[QueueRow], number: int, only_usual: bool = False
    ) -> list[Switch]:
        """Return what toggling the numbered part of the first row that has one does to them all.

        In the other rows it is the part of the same usual aspect, or else with the same words.
        """
        switches: list[Switch] = []
        model: PartLine | None = None
        for row in rows:
            lines = self.lines(row)
            for line in lines:
                is_meant = line.number == number and (_is_usual(line) or not only_usual)
                if _is_like(line, model) if model else is_meant:
                    model = model or line
                    switches.append(self._switch(row, line.part, lines, not model.is_ticked))
                    break
        return switches

    def switch_on(self, row: QueueRow, part: Part) -> Switch:
        return self._switch(row, part, self.lines(row), True)

    def _switch(self, row: QueueRow, part: Part, lines: Sequence[PartLine], is_on: bool) -> Switch:
        """Return the ticks that change. In a row that is decided, the decisions change at once."""
        if not is_on:
            accepted = filter(self._is_accepted, part.saying)
            undecided = [form for form in part.saying if not self._is_decided(form)]
            return Switch(row, False, undecided, [(form, Choice.REJECTED) for form in accepted])
        forms = forms_to_tick(part, [line.part for line in lines], self._taken(row))
        forms = [form for form in forms if not self._is_accepted(form)]
        row_choice = row.choice(self._decisions)
        if row_choice is None:
            rejected = filter(self._is_decided, forms)
            return Switch(row, True, forms, [(form, None) for form in rejected])
        choice = Choice.AS_SHAPE if row_choice == Choice.AS_SHAPE else Choice.ACCEPTED
        choices: list[tuple[Candidate, Choice | None]] = [(form, choice) for form in forms]
        if any(map(is_question, row.proposed)):  # it takes the place of her earlier answer
            choices += [(form, None) for form in row.accepted(self._decisions)]
        return Switch(row, True, [], choices)

    def _parts(self, row: QueueRow) -> list[Part]:
        """Return the parts of the forms that are proposed, ticked or decided, and some more."""
        forms = {form.statement: form for form in row.proposed}
        options = []
        for form in row.forms:
            if form.statement in forms:
                continue
            if decision := self._decisions.about(form.statement):
                forms[form.statement] = decision.candidate
            elif self._ticks.is_changed(form):
                forms[form.statement] = form
            elif is_an_option(form, self._tolerance) and form.review.hidden_as != Hidden.IMPLIED:
                options.append(form)
        standing = [form for form in forms.values() if not self._is_replaced(form)]
        return self._reader.of(standing, options, row.forms)

    def _taken(self, row: QueueRow) -> set[Statement]:
        forms = (*row.accepted(self._decisions), *self._ticks.chosen(row, self._decisions))
        return {form.statement for form in forms}

    def _is_decided(self, form: Candidate) -> bool:
        return self._decisions.about(form.statement) is not None

    def _is_accepted(self, form: Candidate) -> bool:
        return self._decisions.choice(form.statement) not in (None, Choice.REJECTED)

    def _is_replaced(self, form: Candidate) -> bool:
        decision = self._decisions.about(form.statement)
        return decision is not None and decision.replaced


def _numbered(parts: Sequence[Part]) -> dict[int, Part]:
    """Number the parts: the usual aspects as ever, and the rest after them."""
    has_usual = any(part.aspect in USUAL_NUMBERS for part in parts)
    further = count(len(USUAL_NUMBERS) + 1 if has_usual else 1)
    numbered: dict[int, Part] = {}
    for part in parts:
        usual = USUAL_NUMBERS.get(part.aspect)
        numbered[usual if usual and usual not in numbered else next(further)] = part
    return numbered


def _is_usual(line: PartLine) -> bool:
    return USUAL_NUMBERS.get(line.part.aspect) == line.number


def _is_like(line: PartLine, model: PartLine) -> bool:
    if _is_usual(model):
        return _is_usual(line) and line.number == model.number
    return plain_text(line.phrase) == plain_text(model.phrase)
