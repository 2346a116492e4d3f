"""What a grammar would make of the data: worked out in a thread, and shown beside the editor."""

from dataclasses import dataclass, field

from desktop.evolve.editor import Mark
from desktop.widgets.rich_text import span, tokens_html
from miner.errors import InputError
from miner.jobs import Job
from miner.model.terms import Term
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.grammars.grammar import read_grammar
from miner.search.evolution.grammars.language import UNCOUNTABLE
from miner.search.evolution.grammars.preparation import prepare_grammar
from miner.search.evolution.search_space import SearchSpace
from miner.syntax.display import display_tokens
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.tokens import Token

_SAMPLES = 5
_SPELLED_OUT_BELOW = 10**12


@dataclass(frozen=True)
class Preview:
    """The faults of a grammar, the size of its language, and a few of its candidates."""

    marks: dict[int, Mark] = field(default_factory=dict)  # by line
    value_counts: list[tuple[str, int]] = field(default_factory=list)
    size: int | None = None  # None for an endless language
    samples: list[list[Token]] = field(default_factory=list)  # none without data

    @property
    def error(self) -> str:
        """The first fault that keeps the grammar from running, if there is one."""
        faults = (
            f"Line {line}: {mark.text}" for line, mark in self.marks.items() if mark.tone == "bad"
        )
        return next(faults, "")

    @property
    def size_text(self) -> str:
        if self.size is None:
            return "Endlessly many candidates"
        if self.size < _SPELLED_OUT_BELOW:
            return counted(self.size, "candidate")
        digits = len(str(self.size)) - 1
        return f"{'Over' if self.size >= UNCOUNTABLE else 'About'} 10^{digits} candidates"

    def html(self) -> str:
        parts = [
            f'<a href="{line}">Line {line}</a>: {span(mark.text, mark.tone)}'
            for line, mark in sorted(self.marks.items())
        ]
        if self.value_counts:
            counts = (f"{span(name, 'keyword')} {count:,}" for name, count in self.value_counts)
            parts.append(f"{span('Values', bold=True)}<br>{'<br>'.join(counts)}")
        if self.samples:
            samples = "".join(
                f"<tr><td>•&nbsp;</td><td>{tokens_html(tokens)}</td></tr>"
                for tokens in self.samples
            )
            parts.append(f"{span('Sample candidates', bold=True)}<table>{samples}</table>")
        return "".join(f'<div style="margin-bottom: 5px">{part}</div>' for part in parts)


def preview_of(
    text: str, rules: DynamicRules | None, names: Names, classes: tuple[Term, ...], job: Job
) -> Preview:
    """Check the grammar. Without `rules` there is no data, and only its text is checked."""
    try:
        prepared = prepare_grammar(text, rules, job) if rules else None
        remarks = prepared.remarks if prepared else read_grammar(text).remarks
    except InputError as error:
        return Preview({error.line or 1: Mark(error.reason, "bad")})
    marks = {remark.line: Mark(remark.text, "warning") for remark in remarks}
    if prepared is None:
        return Preview(marks)
    return Preview(
        marks,
        [(query.rule, count) for query, count in prepared.value_counts.items()],
        SearchSpace(prepared.language, prepared.templates, classes).size(),
        [display_tokens(sample.statement, names) for sample in prepared.samples[:_SAMPLES]],
    )
