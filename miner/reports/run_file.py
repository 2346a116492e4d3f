"""The run file: a run's candidates as JSON."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from miner.errors import InputError
from miner.files.text import read_text
from miner.files.writing import write_atomically
from miner.jobs import Job
from miner.model.candidates import Basis, Candidate, Confidence, Counts, Fit, Missed, Review, Status
from miner.model.origins import Origin
from miner.model.shapes import Shape
from miner.model.stray_terms import StrayTerm
from miner.model.terms import address_of, in_full, is_blank
from miner.reports.stored_counts import details_to_json, with_details
from miner.syntax.shacl.reader import parse_shape
from miner.syntax.statements import id_of, parse_statement, text_of

FORMAT = 1

_UNKNOWN = Origin()
_DAY = re.compile(rb'^    "time": "[\d-]+"', re.MULTILINE)  # as `write_run` lays it out


@dataclass(frozen=True)
class Run:
    """The result of one search: its method, its settings, its candidates and their names."""

    method: str
    settings: Mapping[str, Any]  # plain JSON values
    candidates: Sequence[Candidate]
    complete: bool = True
    generations: Sequence[Mapping[str, Any]] | None = None  # of an evolution
    data: str = ""  # what was counted
    prefixes: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)  # by term
    homonyms: Sequence[str] = ()  # the terms that show their prefix, as another has their label
    superclasses: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the nearest, by class
    evolution: Mapping[str, Any] = field(default_factory=dict)  # checkpoint, recall, stop reason
    schema: Mapping[str, Any] = field(default_factory=dict)  # what a diagram shows besides
    origin: Origin = field(default=_UNKNOWN, compare=False)  # of each count that has no other
    terms: Sequence[StrayTerm] = ()  # of a check
    ill_formed: int = 0  # of a check: the shapes that it could not read


class StoredCandidates(Sequence[Candidate]):
    """The candidates of a stored run, each parsed from its JSON row whenever it is asked for.

    Parsing one is slow, so it is left to whoever goes through them.
    """

    def __init__(self, rows: list[Any], origin: Origin) -> None:
        self.rows, self.origin = rows, origin

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return StoredCandidates(self.rows[place], self.origin)
        try:
            return candidate_from_json(self.rows[place], self.origin)
        except (InputError, ValueError, TypeError, AttributeError) as error:
            raise InputError(f"candidate {place + 1} is damaged: {error}") from None

    def __iter__(self) -> Iterator[Candidate]:
        return map(self.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


def trials_in(candidates: Sequence[Candidate]) -> int:
    """Return the sum of the candidates' reference counts, without parsing stored ones."""
    if not isinstance(candidates, StoredCandidates):
        return sum(candidate.counts.reference for candidate in candidates)
    stored = (row.get("reference") for row in candidates.rows if isinstance(row, dict))
    return sum(count for count in stored if isinstance(count, int))


def write_run(run: Run, path: Path) -> None:
    """Write a run file. It has the day of the counts and not their time, for the sake of diffs.

    A file that differs only in that day is left as it is.
    """
    document = run_to_json(replace(run, origin=replace(run.origin, time=run.origin.day)))
    # One candidate to a line: quick to write, and kind to grep and diff.
    rows = list(map(_row_text, document.pop("candidates")))
    schema = document.pop("schema", None)
    head = json.dumps(document, ensure_ascii=False, indent=2).removesuffix("\n}")
    if schema:
        head += f',\n  "schema": {json.dumps(schema, ensure_ascii=False)}'
    body = ",".join(f"\n    {row}" for row in rows)
    content = f'{head},\n  "candidates": [{body}\n  ]\n}}\n'.encode()
    with suppress(OSError):
        is_as_long = path.is_file() and path.stat().st_size == len(content)
        if is_as_long and _DAY.sub(b"", path.read_bytes(), 1) == _DAY.sub(b"", content, 1):
            return
    write_atomically(path, content)


def _row_text(row: Any) -> str:
    """Return a candidate as one line, but for its misses, which have a line each."""
    if not (isinstance(row, dict) and isinstance(misses := row.get("misses"), list) and misses):
        return json.dumps(row, ensure_ascii=False)
    start = json.dumps({name: row[name] for name in row if name != "misses"}, ensure_ascii=False)
    lines = ",".join(f"\n      {json.dumps(node, ensure_ascii=False)}" for node in misses)
    return f'{start.removesuffix("}")}, "misses": [{lines}\n    ]}}'


def read_run(
    path: Path, only_recommended: bool = False, ids: Collection[str] = (), job: Job | None = None
) -> Run:
    """Read a run file, with all its candidates, or only the recommended or those with these ids.

    An id may also be that of a row. Parsing a statement takes far longer than skipping it.
    """

    def is_wanted(row: Any) -> bool:
        if not isinstance(row, dict):
            return True  # so that it is reported
        is_listed = not only_recommended or row.get("recommended") not in (False, None)
        return is_listed and (not ids or str(row.get("id")) in ids or str(row.get("row")) in ids)

    job = job or Job()
    document = read_json(path, "a run file", job)
    try:
        run, candidates = run_from_json(document), []
        for place, row in enumerate(document["candidates"]):
            job.progress("Reading candidates", place + 1, len(run.candidates))
            if is_wanted(row):
                candidates.append(run.candidates[place])
    except InputError as error:
        raise InputError(error.reason, path) from None
    return replace(run, candidates=candidates)


def read_json(path: Path, what: str, job: Job) -> Any:
    """Read a JSON file. `what` names the expected kind of file in a message, as `a run file`."""

    def checked(value: dict[str, Any]) -> dict[str, Any]:
        job.check()  # also lets other threads run, which the parser alone never does
        return value

    job.progress(f"Reading {path.name}")
    try:
        return json.loads(read_text(path), object_hook=checked)
    except json.JSONDecodeError as error:
        raise InputError(f"not {what}: {error.msg}", path, error.lineno, error.colno) from None
    except RecursionError:
        raise InputError(f"not {what}: it is nested too deeply", path) from None
    except ValueError:
        raise InputError(f"not {what}: a number in it is too long", path) from None


def run_to_json(run: Run) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": FORMAT,
        "method": run.method,
        "settings": dict(run.settings),
        "complete": run.complete,
        "data": run.data,
        "prefixes": dict(run.prefixes),
        "labels": dict(run.labels),
    }
    if run.origin != _UNKNOWN:
        document["counted"] = _origin_to_json(run.origin)
    if run.terms:
        document["terms"] = list(map(stray_to_json, run.terms))
    if run.ill_formed:
        document["ill_formed"] = run.ill_formed
    if run.homonyms:
        document["homonyms"] = list(run.homonyms)
    if run.superclasses:
        document["superclasses"] = dict(run.superclasses)
    if run.generations is not None:
        document["generations"] = list(run.generations)
    if run.evolution:
        document["evolution"] = dict(run.evolution)
    if run.schema:
        document["schema"] = dict(run.schema)
    if isinstance(run.candidates, StoredCandidates):
        document["candidates"] = run.candidates.rows
    else:
        document["candidates"] = [candidate_to_json(form, run.origin) for form in run.candidates]
    return document


def run_from_json(document: Any) -> Run:
    """Return the run in a JSON document. A damaged candidate shows only when it is read."""
    if not isinstance(document, dict) or not isinstance(document.get("format"), int):
        raise InputError('not a run file: it has no "format" number')
    if document["format"] > FORMAT:
        raise InputError(f"run file format {document['format']} needs a newer Axiomine")
    origin = _origin(document, _UNKNOWN)
    candidates = StoredCandidates(_field(document, "candidates", list), origin)
    return Run(
        method=_field(document, "method", str),
        settings=_field(document, "settings", dict, {}),
        candidates=candidates,
        complete=_field(document, "complete", bool, True),
        generations=_field(document, "generations", list) if "generations" in document else None,
        data=_field(document, "data", str, ""),
        prefixes=_texts(document, "prefixes"),
        labels=_texts(document, "labels"),
        homonyms=_terms(document.get("homonyms", []), "homonyms") or (),
        superclasses={
            term: _terms(uppers, "superclasses")
            for term, uppers in _field(document, "superclasses", dict, {}).items()
        },
        evolution=_field(document, "evolution", dict, {}),
        schema=_field(document, "schema", dict, {}),
        origin=origin,
        terms=tuple(map(_stray_from_json, _field(document, "terms", list, []))),
        ill_formed=_field(document, "ill_formed", int, 0),
    )


def candidate_to_json(candidate: Candidate, of_run: Origin | None = None) -> dict[str, Any]:
    """Return a candidate's row in a run file. Optional fields that are empty are left out.

    So is its origin, if it was counted on the same data as the run that it is in.
    """
    statement, counts, review = candidate.statement, candidate.counts, candidate.review
    is_axiom = not isinstance(statement, Shape)
    optional = {
        "basis": None if counts.known else counts.basis,
        "remark": counts.remark,
        "shape": text_of(candidate.shape) if candidate.shape and is_axiom else None,
        "generation": candidate.generation,
        "group": candidate.group,
        "elite": candidate.elite,
        "breaches": candidate.breaches,
        "notes": list(candidate.notes),
        "caution": candidate.caution,
        "fit": _fit_to_json(candidate.fit) if candidate.fit else None,
        "row": review.row,
        "about": review.about,
        "hidden_as": review.hidden_as,
        "rule": review.rule,
        "explanation": review.explanation,
        "because": [
            {"kind": "shape" if isinstance(premise, Shape) else "axiom", "text": text_of(premise)}
            for premise in review.because
        ],
        "outside_dl": review.outside_dl,
        "gain": review.gain,
        "beyond_survey": review.beyond_survey,
        "confidence_basis": _basis_to_json(review.confidence) if review.confidence else None,
    }
    given = {name: value for name, value in optional.items() if value}
    origin = candidate.origin
    if origin.digest != of_run.digest if of_run else origin != _UNKNOWN:
        given["counted"] = _origin_to_json(origin)
    if candidate.missed and candidate.missed.is_complete:  # a blank node has no lasting name
        given["misses"] = [node for node in candidate.missed.nodes if not is_blank(node)]
    return main_fields(candidate) | details_to_json(counts) | given


def main_fields(candidate: Candidate) -> dict[str, Any]:
    """Return the fields that every candidate has."""
    statement, counts, review = candidate.statement, candidate.counts, candidate.review
    is_shape = isinstance(statement, Shape)
    return {
        "id": id_of(statement),
        "kind": candidate.kind,
        "text": text_of(statement),
        **{
            name: int(getattr(counts, name)) if counts.known else None
            for name in ("reference", "confirmations")
        },
        "exceptions": int(counts.exceptions) if counts.knows_exceptions else None,
        "sampled": counts.basis == Basis.SAMPLED,
        **({"likelihood": candidate.likelihood} if is_shape else {"ari": candidate.ari}),
        "fitness": float(candidate.fitness),
        "accepted": bool(candidate.accepted),
        "status": str(review.status),
        "recommended": bool(review.recommended),
        **({"confidence": review.confidence.rate} if review.confidence else {}),
    }


def candidate_from_json(row: Mapping[str, Any], of_run: Origin = _UNKNOWN) -> Candidate:
    statement = parse_statement(_field(row, "kind", str), _field(row, "text", str))
    counts = Counts(
        _field(row, "reference", int, 0),
        _field(row, "confirmations", int, 0),
        _field(row, "exceptions", int, 0),
        Basis(row.get("basis") or (Basis.SAMPLED if row.get("sampled") else Basis.EXACT)),
        remark=_field(row, "remark", str, ""),
    )
    review = Review(
        status=Status(row.get("status", Status.NEW)),
        recommended=_field(row, "recommended", bool, False),
        hidden_as=_field(row, "hidden_as", str, ""),
        explanation=_field(row, "explanation", str, ""),
        because=tuple(
            parse_statement(_field(premise, "kind", str), _field(premise, "text", str))
            for premise in _field(row, "because", list, [])
        ),
        outside_dl=_field(row, "outside_dl", str, ""),
        gain=float(row.get("gain", 0)),
        rule=_field(row, "rule", str, ""),
        row=_field(row, "row", str, ""),
        about=_field(row, "about", str, ""),
        confidence=_confidence(row),
        beyond_survey=_field(row, "beyond_survey", bool, False),
    )
    axiom_shape = parse_shape(row["shape"]) if row.get("shape") else None
    return Candidate(
        statement,
        with_details(counts, statement, row),
        accepted=_field(row, "accepted", bool, False),
        fitness=float(row.get("fitness", 0)),
        ari=None if row.get("ari") is None else float(row["ari"]),
        likelihood=None if row.get("likelihood") is None else float(row["likelihood"]),
        shape=statement if isinstance(statement, Shape) else axiom_shape,
        generation=_field(row, "generation", int, 0) or None,
        group=_field(row, "group", int, 0) or None,
        elite=_field(row, "elite", bool, False),
        breaches=_field(row, "breaches", int, 0),
        notes=tuple(map(str, _field(row, "notes", list, []))),
        caution=_field(row, "caution", str, ""),
        fit=_fit_from_json(_field(row, "fit", dict)) if "fit" in row else None,
        missed=Missed(tuple(_terms(row["misses"], "misses"))) if "misses" in row else None,
        origin=_origin(row, of_run),
        review=review,
    )


def stray_to_json(stray: StrayTerm) -> dict[str, Any]:
    """Return a term that is out of step as plain values, with bare IRIs."""
    return stray._asdict() | {"term": address_of(stray.term), "resembles": in_full(stray.resembles)}


def _stray_from_json(stored: Any) -> StrayTerm:
    if not isinstance(stored, dict):
        raise InputError('"terms" holds something that is not an object')
    resembles = _field(stored, "resembles", str, "")
    return StrayTerm(
        f"<{_field(stored, 'term', str)}>",
        _field(stored, "kind", str),
        _field(stored, "problem", str),
        None if stored.get("uses") is None else _field(stored, "uses", int),
        f"<{resembles}>" if resembles else None,
    )


def _origin_to_json(origin: Origin) -> dict[str, str]:
    return {name: value for name, value in asdict(origin).items() if value}


def _origin(holder: Mapping[str, Any], default: Origin) -> Origin:
    if "counted" not in holder:
        return default
    stored = _texts(holder, "counted")
    return Origin(stored.get("digest", ""), stored.get("time", ""))


def _basis_to_json(confidence: Confidence) -> dict[str, Any]:
    return {
        "explanation": confidence.explanation,
        "kind": confidence.kind,
        "expert_rate": confidence.expert_rate,
    }


def _confidence(row: Mapping[str, Any]) -> Confidence | None:
    if row.get("confidence") is None:
        return None
    rate, basis = float(row["confidence"]), _field(row, "confidence_basis", dict, {})
    expert_rate = float(basis.get("expert_rate", rate))
    if not (0 <= rate <= 1 and 0 <= expert_rate <= 1):
        raise InputError('"confidence" is not from 0 to 1')
    explanation, kind = (_field(basis, name, str, "") for name in ("explanation", "kind"))
    return Confidence(rate, explanation, kind, expert_rate)


def _fit_to_json(fit: Fit) -> dict[str, Any]:
    shares = {"precision": fit.precision.share, "recall": fit.recall.share}
    stored = asdict(fit).items()
    return shares | {
        name: list(value) if isinstance(value, tuple) else value for name, value in stored
    }


def _fit_from_json(stored: Mapping[str, Any]) -> Fit:
    numbers = ("length", "true_positives", "false_positives", "false_negatives")
    sides = ("wrongly_included", "wrongly_excluded")
    return Fit(
        _field(stored, "defined", str),
        *(_field(stored, name, int) for name in numbers),
        *(tuple(_terms(stored.get(name, []), name)) for name in sides),
    )


def _texts(holder: Mapping[str, Any], name: str) -> dict[str, str]:
    """Return an optional field that maps texts to texts."""
    texts: dict[str, str] = _field(holder, name, dict, {})
    if not all(isinstance(text, str) for text in texts.values()):
        raise InputError(f'"{name}" holds something that is not text')
    return texts


def _terms(value: Any, name: str) -> list[str]:
    """Return the value of the field `name`, once it is known to be a list of terms."""
    if not isinstance(value, list) or not all(isinstance(term, str) and term for term in value):
        raise InputError(f'"{name}" holds something that is not a list of terms')
    return value


def _field(holder: Mapping[str, Any], name: str, kind: type, default: Any = None) -> Any:
    """Return a field's value, checked for its type. Without a default, the field is required."""
    value = default if holder.get(name) is None else holder[name]
    if not isinstance(value, kind):
        raise InputError(f'"{name}" is missing or is not of type {kind.__name__}')
    return value
