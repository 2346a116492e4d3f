"""The standard SHACL validation report, with a psh: summary of each shape."""

from collections.abc import Iterable, Iterator
from itertools import groupby, repeat

from miner.evidence.shapes.findings import Result
from miner.evidence.verdicts import Judged, ShapeVerdict
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Tolerance
from miner.model.terms import Term, is_iri, literal
from miner.model.vocabulary import PSH, RDF, RDFS, SH, STANDARD_PREFIXES
from miner.reports.validation.validation import Validation, percent
from miner.syntax.display import display_text
from miner.syntax.shacl.writer import Properties, component_of, describe_path
from miner.syntax.turtle import SLOT, Resource, TurtleWriter, Value, boolean, double, integer

_OPEN = (ShapeVerdict.NOT_RUN, ShapeVerdict.UNCHECKED)


def turtle_report(validation: Validation, tolerance: Tolerance, job: Job) -> str:
    """sh:conforms has its standard meaning, whatever the error rate.

    It is true only if everything was checked.
    """
    shapes = _ShapeNames(validation)
    writer = TurtleWriter({**validation.prefixes, "psh": str(PSH), **STANDARD_PREFIXES})
    judged = validation.judge(tolerance)
    comments = [f"Likelihoods are for an error rate of {percent(tolerance.error_rate)}."]
    comments += validation.all_notes
    summaries: Properties = []
    results: Properties = []
    for number, one in enumerate(judged):
        job.progress("Writing the report", number, len(judged))
        if one.verdict == ShapeVerdict.NOT_RUN:
            comments.append(
                f"Not run: {validation.shape_text(number)}: {validation.remark(number)}"
            )
            continue
        summary = _summary(validation, one, shapes.name(validation.shapes[number]))
        summaries.append((PSH.summary, summary))
        results += zip(repeat(SH.result), _written(validation.results(number, job), shapes, writer))
    head: Properties = [
        (RDF.type, SH.ValidationReport),
        (SH.conforms, boolean(not any(one.violations or one.verdict in _OPEN for one in judged))),
        *((RDFS.comment, literal(comment)) for comment in comments),
    ]
    report = Resource([*head, *summaries, *results])
    return writer.document([report, *shapes.labelled])


class _ShapeNames:
    """A blank node means nothing outside its own file, so such a shape is labelled here."""

    def __init__(self, validation: Validation) -> None:
        self._names = validation.names
        self._blanks: dict[tuple[Term | None, sh.Shape], Term] = {}
        self.labelled: list[Resource] = []

    def name(self, shape: sh.Shape) -> Term:
        if shape.name and is_iri(shape.name):
            return shape.name
        if (key := (shape.name, shape)) not in self._blanks:
            self._blanks[key] = f"_:source-shape-{len(self._blanks) + 1}"
            label = literal(display_text(shape, self._names))
            self.labelled.append(Resource([(RDFS.label, label)], self._blanks[key]))
        return self._blanks[key]


def _summary(validation: Validation, one: Judged, shape: Term) -> Resource:
    properties: Properties = [
        (RDF.type, PSH.ValidationSummary),
        (PSH.focusShape, shape),
        (PSH.referenceCardinality, integer(one.trials)),
        (PSH.numConfirmation, integer(one.trials - one.violations)),
        (PSH.numViolation, integer(one.violations)),
    ]
    if (generality := validation.generality(one.trials)) is not None:
        properties.append((PSH.generality, double(generality)))
    if one.likelihood is not None:
        properties.append((PSH.likelihood, double(one.likelihood)))
    return Resource(properties)


def _written(
    results: Iterable[Result], shapes: _ShapeNames, writer: TurtleWriter
) -> Iterator[Value]:
    """Those that follow each other mostly differ only in their nodes, and are laid out once."""

    def kind(one: Result) -> object:
        return one.value is None, one.path, id(one.constraint), id(one.shape), one.messages

    for _, (first, *others) in groupby(results, kind):
        fill = writer.template(
            _result(first._replace(focus=SLOT, value=first.value and SLOT), shapes)
        )
        for one in (first, *others):
            yield fill(one.focus, one.value) if one.value else fill(one.focus)


def _result(result: Result, shapes: _ShapeNames) -> Resource:
    properties: Properties = [(RDF.type, SH.ValidationResult), (SH.focusNode, result.focus)]
    if result.path is not None:
        properties.append((SH.resultPath, describe_path(result.path)))
    if result.value is not None:
        properties.append((SH.value, result.value))
    properties += [
        (SH.resultSeverity, result.shape.severity),
        (SH.sourceConstraintComponent, component_of(result.constraint)),
        (SH.sourceShape, shapes.name(result.shape)),
    ]
    if isinstance(query := result.constraint, sh.Sparql) and query.name and is_iri(query.name):
        properties.append((SH.sourceConstraint, query.name))
    return Resource(properties + [(SH.resultMessage, message) for message in result.messages])
