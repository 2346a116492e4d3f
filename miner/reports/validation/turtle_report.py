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

_UNDECIDED = (ShapeVerdict.NOT_RUN, ShapeVerdict.UNCHECKED)


def turtle_report(validation: Validation, tolerance: Tolerance, job: Job) -> str:
    """Return the validation report in Turtle.

    sh:conforms has its standard meaning, whatever the error rate. It is true only if everything was
    checked.
    """
    shapes = _ShapeNames(validation)
    writer = TurtleWriter({**validation.prefixes, "psh": str(PSH), **STANDARD_PREFIXES})
    judged_shapes = validation.judge(tolerance)
    comments = [f"Likelihoods are for an error rate of {percent(tolerance.error_rate)}."]
    comments += validation.all_notes
    summaries: Properties = []
    results: Properties = []
    for number, judged in enumerate(judged_shapes):
        job.progress("Writing the report", number, len(judged_shapes))
        if judged.verdict == ShapeVerdict.NOT_RUN:
            comments.append(
                f"Not run: {validation.shape_text(number)}: {validation.remark(number)}"
            )
            continue
        summary = _summary(validation, judged, shapes.name(validation.shapes[number]))
        summaries.append((PSH.summary, summary))
        results += zip(repeat(SH.result), _written(validation.results(number, job), shapes, writer))
    conforms = not any(
        judged.violations or judged.verdict in _UNDECIDED for judged in judged_shapes
    )
    head: Properties = [
        (RDF.type, SH.ValidationReport),
        (SH.conforms, boolean(conforms)),
        *((RDFS.comment, literal(comment)) for comment in comments),
    ]
    report = Resource([*head, *summaries, *results])
    return writer.document([report, *shapes.labelled])


class _ShapeNames:
    """The terms by which the report refers to shapes.

    A blank node means nothing outside its own file, so such a shape gets a labelled node here.
    """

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


def _summary(validation: Validation, judged: Judged, shape: Term) -> Resource:
    properties: Properties = [
        (RDF.type, PSH.ValidationSummary),
        (PSH.focusShape, shape),
        (PSH.referenceCardinality, integer(judged.trials)),
        (PSH.numConfirmation, integer(judged.trials - judged.violations)),
        (PSH.numViolation, integer(judged.violations)),
    ]
    if (generality := validation.generality(judged.trials)) is not None:
        properties.append((PSH.generality, double(generality)))
    if judged.likelihood is not None:
        properties.append((PSH.likelihood, double(judged.likelihood)))
    return Resource(properties)


def _written(
    results: Iterable[Result], shapes: _ShapeNames, writer: TurtleWriter
) -> Iterator[Value]:
    """Yield each result as Turtle.

    Results that follow each other mostly differ only in their nodes, and then share a template.
    """

    def all_but_nodes(result: Result) -> object:
        return (
            result.value is None,
            result.path,
            id(result.constraint),
            id(result.shape),
            result.messages,
        )

    for _, (first, *others) in groupby(results, all_but_nodes):
        fill = writer.template(
            _result(first._replace(focus=SLOT, value=first.value and SLOT), shapes)
        )
        for result in (first, *others):
            yield fill(result.focus, result.value) if result.value else fill(result.focus)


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
