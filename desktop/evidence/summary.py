"""A candidate in words and numbers, as HTML."""

from collections.abc import Iterator
from dataclasses import replace

from desktop.state import columns, glossary
from desktop.widgets.confidence import colour_of
from desktop.widgets.rich_text import link, span, tokens_html
from desktop.widgets.theme import colours
from miner.evidence.sufficiency import wilson_interval
from miner.model.candidates import Basis, Candidate, Confidence, Counts, Fit, Status
from miner.model.terms import local_name
from miner.review.rows.rows import is_own_version, is_question
from miner.review.rows.score_lines import (
    ari_reason,
    ari_text,
    breach_text,
    fitness_reason,
    fitness_text,
    rate_text,
    unseen_breaches,
)
from miner.syntax.display import display_text, display_tokens
from miner.syntax.english.mentions import with_mentions
from miner.syntax.english.sentences import sentence_tokens
from miner.syntax.manchester.writer import by_label
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.shacl.summary import ShapeSummary
from miner.syntax.tokens import SPACE
from miner.workflows.projects.decisions import Choice, Decision, ShapeWording

RECOUNT_LINK = "recount"
MORE_LINK = "more"
_MOST_LISTED = 12
_LONGEST_IN_WORDS = 9


def summary_html(candidate: Candidate, decision: Decision | None, names: Names) -> str:
    """Return what the candidate says, its counts, where it stands, and its notes."""
    written = tokens_html(display_tokens(candidate.statement, names))
    words, confidence = in_words(candidate, names), candidate.review.confidence
    against = max(candidate.counts.exceptions, unseen_breaches(candidate))
    scores = [confidence_html(confidence)] if confidence else []
    scores += score_lines(candidate, candidate)
    return paragraphs(
        f"<big><b>{words or written}</b></big>",
        written if words else "",
        "" if candidate.fit else bar_html(replace(candidate.counts, exceptions=against)),
        fit_html(candidate.fit) if candidate.fit else "<br>".join(_counts(candidate)),
        "<br>".join(_standing(candidate, decision, names)),
        "<br>".join(scores),
        "<br>".join(_constraints(candidate.counts, names)),
        *(remark_html(f"Note: {note}", candidate, names, "muted") for note in candidate.notes),
    )


def outdated_html(
    candidate: Candidate, caveat: str, decision: Decision | None, names: Names
) -> str:
    """Return what stands for the summary of counts that no longer hold: no verdict and no score."""
    then = f"Then it held for {columns.count_text(candidate)}." if candidate.counts.known else ""
    return paragraphs(
        in_words(candidate, names) or tokens_html(display_tokens(candidate.statement, names)),
        f"{span(caveat, 'warning', bold=True)} {link(RECOUNT_LINK, 'Recount')}",
        span(f"{then} The misses and examples below are those of today.".strip(), "muted"),
        span(_decision_text(decision)) if decision else "",
    )


def caveat_html(caveat: str) -> str:
    """Return the line that dates counts which may or may not be those of the present data."""
    return paragraphs(caveat and f"{span(caveat, 'muted')} {link(RECOUNT_LINK, 'Recount')}")


def extra_html() -> str:
    return span("Extra. ", "accent", bold=True) + span(glossary.EXTRA)


def more_link() -> str:
    return link(MORE_LINK, "Find more like this", "Write a grammar for its kind, ready to run. (L)")


def in_words(candidate: Candidate, names: Names) -> str:
    """Return the candidate as an English sentence, or nothing if none would read well.

    A long definition is only named: English has no brackets, so it is clearer as it is written.
    """
    if (fit := candidate.fit) and fit.length > _LONGEST_IN_WORDS:
        return remark_html(f"A definition of {names.label(fit.defined)}.", candidate, names)
    tokens = sentence_tokens(candidate.statement, names)
    return "" if tokens == display_tokens(candidate.statement, names) else tokens_html(tokens)


def confidence_html(confidence: Confidence, of_part: str = "") -> str:
    """Return the line that says how sure a claim is, and why. In a row, it names the part."""
    head = f"{confidence.word.capitalize()} ({rate_text(confidence)})"
    scope = f" for “{of_part}”" if of_part else ""
    head = span(head, colour_of(confidence), glossary.CONFIDENCE, bold=True)
    return head + span(f"{scope}. {confidence.explanation}")


def score_lines(
    for_ari: Candidate | None, for_fitness: Candidate, form_name: str = ""
) -> Iterator[str]:
    """Yield a line that explains the ARI of one candidate, and one for the fitness of another.

    The ARI's form is named where its counts are not those that the reader has just seen.
    """
    if for_ari and for_ari.ari is not None:
        colour = "warning" if unseen_breaches(for_ari) else ""
        ari = span(f"ARI {ari_text(for_ari.ari)}", colour, glossary.ARI, bold=True)
        if form_name:
            ari += span(f" for {form_name}", colour)
        yield ari + span(f": {ari_reason(for_ari)}", colour)
    if for_fitness.counts.knows_exceptions:
        fitness = f"Fitness {fitness_text(for_fitness.fitness)}"
        yield span(fitness, "", glossary.FITNESS, True) + span(f": {fitness_reason(for_fitness)}")


def wording_text(wording: ShapeWording) -> str:
    message = f": “{wording.message}”" if wording.message else ""
    return f"Reported as {local_name(wording.severity)}{message}."


def remark_html(text: str, about: Candidate, names: Names, colour: str = "text") -> str:
    """Return a remark on a candidate, with the names that it mentions as links."""
    statements = (about.statement, *about.review.because[:_MOST_LISTED])
    likely = (token for statement in statements for token in display_tokens(statement, names))
    return tokens_html(with_mentions(text, names, likely), colour)


def paragraphs(*parts: str) -> str:
    return "".join(f'<div style="margin-bottom: 7px">{part}</div>' for part in parts if part)


def bar_html(counts: Counts) -> str:
    """Return a bar of the shares that confirm, are undecided and contradict.

    The text under it says the same.
    """
    if not counts.reference:
        return ""
    shades = colours()
    parts = {
        shades.good: counts.confirmations,
        shades.border: counts.misses - counts.exceptions,
        shades.bad: counts.exceptions,
    }
    cells = "".join(
        f'<td bgcolor="{colour}" width="{max(1, round(100 * number / counts.reference))}%" '
        'style="font-size: 4px">&nbsp;</td>'
        for colour, number in parts.items()
        if number > 0
    )
    return (
        f'<table width="100%" cellspacing="0" style="margin-bottom: 5px"><tr>{cells}</tr></table>'
    )


def fit_html(fit: Fit) -> str:
    """Return how well a learnt definition fits its examples."""
    figures = (
        span(f"Precision {fit.precision.percentage}", explanation=glossary.PRECISION, bold=True),
        span(f"recall {fit.recall.percentage}", explanation=glossary.RECALL, bold=True),
        span(f"length {fit.length}", explanation=glossary.LENGTH),
    )
    coverage = (
        f"It covers {fit.true_positives:,} of {counted(fit.recall.reference, 'positive')}, "
        f"and {counted(fit.false_positives, 'negative')}."
    )
    bar = bar_html(
        Counts(fit.true_positives + fit.mistakes, fit.true_positives, fit.false_positives)
    )
    return f"{bar}{' · '.join(figures)}<br>{span(coverage)}"


def _counts(candidate: Candidate) -> Iterator[str]:
    """Yield the lines on the candidate's counts and scores."""
    counts = candidate.counts
    if not counts.known:
        state = "The count did not finish" if counts.basis == Basis.UNFINISHED else "Not scored"
        yield span(f"{state}: {counts.remark}" if counts.remark else f"{state}.", "warning")
        return
    if not counts.reference:
        yield span("Nothing in the data tests this.", "warning")
        return
    holds = f"Holds for {counts.confirmations:,} of {counts.reference:,} ({counts.percentage})"
    yield span(holds, explanation=glossary.COUNT, bold=True)
    if counts.basis == Basis.SAMPLED:
        low, high = wilson_interval(counts)
        spread = f"From a sample. On the whole graph it is probably {low:.1%} to {high:.1%}."
        yield span(spread, "warning", glossary.INTERVAL)
    if candidate.kind == "shape":
        facts = [(counted(counts.exceptions, "violation"), glossary.EXCEPTIONS)]
    elif not counts.knows_exceptions:
        facts = [(counts.remark, glossary.EXCEPTIONS)]
    elif breaches := unseen_breaches(candidate):
        yield span(f"{breach_text(breaches)}.", "bad", glossary.EXCEPTIONS, bold=True)
        undecided = counts.misses - breaches
        facts = [(f"{undecided:,} undecided", glossary.EXCEPTIONS)] if undecided > 0 else []
    else:
        facts = [(counted(counts.exceptions, "exception"), glossary.EXCEPTIONS)]
        if undecided := counts.misses - counts.exceptions:
            facts.append((f"{undecided:,} undecided", glossary.EXCEPTIONS))
    if candidate.likelihood is not None:
        facts.append(
            (f"likelihood {columns.likelihood_text(candidate.likelihood)}", glossary.LIKELIHOOD)
        )
        facts.append((f"{'passes' if candidate.accepted else 'fails'} the test", glossary.VERDICT))
    if facts:
        yield " · ".join(span(text, explanation=meaning) for text, meaning in facts)


def _standing(candidate: Candidate, decision: Decision | None, names: Names) -> Iterator[str]:
    """Yield the lines on the user's decision, or else the review's advice, and on its reasons."""
    review = candidate.review
    if decision:
        colour = "bad" if decision.choice == Choice.REJECTED else "good"
        yield span(_decision_text(decision), "muted" if decision.replaced else colour, bold=True)
        if decision.wording:
            yield span(wording_text(decision.wording))
    elif is_own_version(candidate):
        yield span("Your own version.", bold=True)
    elif review.recommended:
        yield span("Recommended.", "good", glossary.RECOMMENDED, bold=True)
    elif candidate.contradicted and review.status in (Status.ASSERTED, Status.ENTAILED):
        yield span("Contradicted by the data.", "bad", glossary.EXCEPTIONS, bold=True)
    elif review.hidden_as:
        advice = "For you to decide." if is_question(candidate) else "Not recommended."
        yield span(advice, "warning", glossary.RECOMMENDED, bold=True)
    if review.beyond_survey:
        yield extra_html()
    explanation = review.explanation or candidate.caution
    if explanation and review.status != Status.ASSERTED:
        yield remark_html(explanation, candidate, names)
    elif review.status != Status.NEW:
        yield span(glossary.STATUSES[review.status])
    for statement in review.because[:_MOST_LISTED]:
        if display_text(statement, names) not in explanation:
            yield "• " + tokens_html(display_tokens(statement, names))
    if review.outside_dl and review.outside_dl not in explanation:
        yield remark_html(f"Outside OWL 2 DL: {review.outside_dl}", candidate, names, "warning")
    if review.outside_dl and candidate.shape and not decision:
        yield span("It is safe as a shape: press S.", "muted")


def _decision_text(decision: Decision) -> str:
    if decision.removes:
        verb = "Replaced in" if decision.replaced else "Removed from"
        return f"{verb} the ontology{'' if decision.written else ', once you save'}."
    if decision.replaced:
        return "Replaced by your version."
    done = " and saved" if decision.written else ""
    return f"{decision.choice.capitalize()}{done}."


def _constraints(counts: Counts, names: Names) -> Iterator[str]:
    """Yield a line with the counts of each constraint, if the shape has several."""
    if len(counts.constraints) < 2:
        return
    writer = ShapeSummary(by_label(names))
    for part in counts.constraints[:_MOST_LISTED]:
        path = [*writer.path(part.path), SPACE] if part.path else []
        held = span(
            f" {part.trials - part.violations:,} of {part.trials:,}", "muted", glossary.COUNT
        )
        yield "• " + tokens_html([*path, *writer.constraint(part.constraint)]) + held
