"""Saving axioms and shapes: into the ontology's own file, a file beside it, or a new one.

`plan_additions` gives an `Edit` to preview, and `write_edit` writes it. What the ontology's own
file cannot take goes to a companion: an ontology that imports it. `plan_changes` also removes.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from miner.errors import InputError
from miner.files.locking import locked
from miner.files.sniffing import syntax_of_name
from miner.files.writing import is_read_only, write_atomically
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.model.terms import Triple
from miner.model.vocabulary import COMMON_PREFIXES
from miner.ontology.held_shapes import place_of_shapes, remember_place_of_shapes, usual_shapes_file
from miner.ontology.insertion.additions import Asserted, Unwritable
from miner.ontology.insertion.diff import unified_diff
from miner.ontology.insertion.inserting import proved_insertions
from miner.ontology.insertion.layout import Insertion, Splice, before_cuts, spliced
from miner.ontology.insertion.new_file import new_file
from miner.ontology.locations import remember
from miner.ontology.ontology import Ontology
from miner.ontology.opening import companion_beside, open_ontology, reopened, usual_companion
from miner.ontology.removal.consequences import Consequences, consequences
from miner.ontology.source import OntologyFile, import_address
from miner.ontology.storing import carry_over
from miner.syntax.owl.rdf_writer import Annotations, axiom_triples
from miner.syntax.prefixes import Prefixes
from miner.syntax.quantities import counted
from miner.workflows.writing.new_ontology import NewOntology
from miner.workflows.writing.removing import CutOntology, ToRemove, cut_ontology
from miner.workflows.writing.restoring import cut_emptied
from miner.workflows.writing.saving_shapes import ShapeAdditions, ShapesToSave, shape_additions

_DECLARES = re.compile("xmlns|prefix|@context", re.IGNORECASE)
_KIND_WORDS = {
    "ObjectProperty": "an object property",
    "DataProperty": "a data property",
    "AnnotationProperty": "an annotation property",
}


@dataclass(frozen=True)
class _Request:
    """What is to be saved. An edit keeps it, to be planned again if a file changes."""

    ontology: Ontology
    axioms: tuple[Axiom, ...]
    annotations: Mapping[Axiom, Annotations]
    target: Path | None
    prefixes: Mapping[str, str]  # for a file that is made
    shapes: ShapesToSave | None = None
    to_remove: ToRemove | None = None
    new: NewOntology | None = None  # how to start the ontology, if there is none yet
    cut: CutOntology | None = None  # what `to_remove` comes to, once that is planned


@dataclass(frozen=True)
class Edit:
    """A verified change to a file, and perhaps to others. Only `write_edit` writes."""

    path: Path
    diff: str
    added: tuple[Axiom, ...]
    already_there: tuple[Axiom, ...]
    is_companion: bool
    reason: str  # why the ontology's own file cannot take the axioms
    content: bytes = field(repr=False)
    request: _Request = field(repr=False)
    edited: OntologyFile | None = field(repr=False)  # None if the file does not exist yet
    shapes: tuple[Shape, ...] = ()
    shapes_there: tuple[Shape, ...] = ()
    shapes_with_lists: int = 0  # of those that go into an ontology, where Protégé would break them
    of_shapes_file: "Edit | None" = None
    # The triples that the file gains, if it gains nothing else, such as a prefix.
    only_triples: tuple[Triple, ...] = field(default=(), repr=False, compare=False)
    removed: tuple[Statement, ...] = ()  # from this one file
    of_other_files: tuple["Edit", ...] = ()  # which only lose statements
    # What the file held until `write_edit` replaced it, or None if it did not exist.
    previous: bytes | None = field(default=None, repr=False, compare=False)

    @property
    def by_file(self) -> list["Edit"]:
        """The edit of each file. The ontology's is left out if only other files have news."""
        others = [*filter(None, [self.of_shapes_file]), *self.of_other_files]
        return [self, *others] if self.diff or self.already_there or not others else others

    @property
    def all_removed(self) -> list[Statement]:
        """The statements that go, from whichever file."""
        return list(dict.fromkeys(gone for edit in self.by_file for gone in edit.removed))

    @property
    def shapes_repeated(self) -> int:
        """How many of `shapes_there` are not in the files, but only repeat other shapes."""
        return sum(shape not in self.request.ontology.held_shapes for shape in self.shapes_there)

    @property
    def restored_lists(self) -> int:
        """How many emptied lists go, as their shapes are written anew."""
        before, cut = self.request.ontology, self.request.cut
        after = cut.rest if cut else before
        return sum(before.emptied_lists.values()) - sum(after.emptied_lists.values())

    @property
    def whole_diff(self) -> str:
        return "".join(edit.diff for edit in self.by_file)

    @property
    def amount(self) -> str:
        """What this one file gains, in words."""
        parts = []
        if self.added or not (self.shapes or self.shapes_there):
            parts.append(counted(len(self.added), "axiom"))
        if self.shapes or not parts:
            parts.append(counted(len(self.shapes), "shape"))
        return " and ".join(parts)


def plan_additions(
    ontology: Ontology,
    axioms: Iterable[Axiom],
    job: Job,
    annotations: Mapping[Axiom, Annotations] | None = None,
    target: Path | None = None,
    prefixes: Mapping[str, str] | None = None,
    shapes: ShapesToSave | None = None,
    new: NewOntology | None = None,
) -> Edit:
    """Plan the edit that adds axioms and shapes to the files as they are on disk now.

    `target` names a companion, or with no ontology a new one. `prefixes` are for such a file.
    """
    return plan_changes(ontology, axioms, None, job, annotations, target, prefixes, shapes, new)


def plan_changes(
    ontology: Ontology,
    axioms: Iterable[Axiom],
    to_remove: ToRemove | None,
    job: Job,
    annotations: Mapping[Axiom, Annotations] | None = None,
    target: Path | None = None,
    prefixes: Mapping[str, str] | None = None,
    shapes: ShapesToSave | None = None,
    new: NewOntology | None = None,
) -> Edit:
    """Plan one edit that removes some statements and then adds, as `plan_additions` does.

    Raise `RemovalRefused` if one of the statements cannot go.
    """
    usable = {"dcterms": COMMON_PREFIXES["dcterms"], **(prefixes or {}), **ontology.prefixes}
    unique = tuple(dict.fromkeys(axioms))
    request = _Request(ontology, unique, annotations or {}, target, usable, shapes, to_remove, new)
    return _planned(request, job)


def consequences_of(edit: Edit, job: Job) -> Consequences:
    """Return what no longer follows after the edit, and which removed axioms still do."""
    request = edit.request
    removed = [statement for statement in edit.all_removed if isinstance(statement, Axiom)]
    if not (request.cut and removed):
        return Consequences()
    after = replace(request.cut.rest, axioms=request.cut.rest.axioms.union(edit.added))
    return consequences(request.ontology, after, removed, job)


def apply_edit(edit: Edit, job: Job) -> Ontology:
    """Write the edit, and return the ontology as it then is."""
    return ontology_after(write_edit(edit, job))


def ontology_after(written: Edit) -> Ontology:
    """Return the ontology as it is after an edit that `write_edit` has returned."""
    ontology = written.request.ontology
    if not written.whole_diff and not written.request.shapes:
        return ontology
    # The file is saved, so Stop must no longer say otherwise.
    return open_ontology(ontology.path or written.path, Job(), ontology.contexts)


def write_edit(edit: Edit, job: Job) -> Edit:
    """Write the edit, and return it as `revert_edit` needs it.

    It is planned again first if a file has changed since. Other saves wait meanwhile.
    """
    with locked(*files_to_lock(edit), job=job):
        return _write_locked(edit, job)


def files_to_lock(edit: Edit) -> list[Path]:
    """Return the files that an edit writes, and the ontology's, which all its edits share."""
    return [edit.request.ontology.path or edit.path, *(part.path for part in edit.by_file)]


def _write_locked(edit: Edit, job: Job) -> Edit:
    files = edit.request.ontology.files
    if any(map(_is_stale, edit.by_file)) or any(file.has_changed() for file in files):
        planned_for, edit = edit.path, _planned(edit.request, job)
        if edit.diff and edit.path != planned_for:
            reason = edit.reason or "it has changed since the preview"
            raise InputError(f"nothing was saved: {reason}", planned_for)
    job.check()
    edit = _with_previous(edit)
    for file_edit in edit.by_file:
        if file_edit.diff:
            write_atomically(file_edit.path, file_edit.content, is_vetted=True)
            if file_edit.edited and file_edit.only_triples:
                carry_over(file_edit.edited, file_edit.content, file_edit.only_triples)
    _remember_places(edit)
    return edit


def _with_previous(edit: Edit) -> Edit:
    """Return the edit with the bytes that each of its files holds now."""
    return replace(
        edit,
        previous=edit.path.read_bytes() if edit.diff and edit.path.is_file() else None,
        of_shapes_file=edit.of_shapes_file and _with_previous(edit.of_shapes_file),
        of_other_files=tuple(map(_with_previous, edit.of_other_files)),
    )


def _remember_places(edit: Edit) -> None:
    """Note where an unusual companion and the shapes went, so that opening finds them again."""
    ontology, shapes = edit.request.ontology, edit.request.shapes
    original = ontology.path or edit.path
    is_usual = edit.path.resolve() == companion_beside(original).resolve()
    if edit.diff and edit.is_companion and not is_usual:
        remember("companions", str(original.resolve()), edit.path)
        if ontology.iri:
            remember("imports", import_address(ontology.iri), original)
    if shapes and (shapes.place or edit.of_shapes_file):
        apart = edit.of_shapes_file
        remember_place_of_shapes(original, apart.path if apart else original)


def axioms_document(axioms: Iterable[Axiom], path: Path, prefixes: Mapping[str, str]) -> bytes:
    """Return a new ontology of these axioms, in the syntax that the path's extension names."""
    request = _Request(Ontology(), tuple(dict.fromkeys(axioms)), {}, path, prefixes)
    return _elsewhere(request, path, None, "", Job()).content


def check_replaceable(path: Path) -> None:
    """Refuse an existing file, unless it is like an earlier `axioms_document`."""
    try:
        if not _has_content(path) or OntologyFile.read(path, Job()).is_bare:
            return
    except InputError:
        pass
    raise InputError(
        "this file is not an earlier export, and what it holds would be lost; choose another, "
        "or use `axiomine add` to add to an ontology",
        path,
    )


def _planned(request: _Request, job: Job) -> Edit:
    """Plan the removals, and then the additions to the texts that they leave."""
    request = _as_on_disk(request, job)
    cut = None
    if request.to_remove and request.to_remove.statements:
        cut = cut_ontology(request.ontology, request.to_remove, request.axioms, job)
    elif request.shapes:
        cut = cut_emptied(request.ontology, request.shapes, job)
    request = replace(request, cut=cut)
    edit = _with_additions(request, job)
    if not cut:
        return edit
    planned = [file_edit.path.resolve() for file_edit in edit.by_file]
    only_removing = replace(request, axioms=(), shapes=None)
    others = []
    for path, removal in cut.removals.items():
        if path not in planned:
            try:
                others.append(_edit(only_removing, removal.file, True, "", job, is_ontology=False))
            except Unwritable as obstacle:
                raise InputError(f"nothing was changed: {obstacle}", removal.file.path) from None
    return replace(edit, of_other_files=tuple(others))


def _with_additions(request: _Request, job: Job) -> Edit:
    """Plan the edit of the ontology, and that of the shapes' own file if they have one."""
    if not (place := _place_apart(request, job)):
        return _of_ontology(request, job)
    edit = _of_ontology(replace(request, shapes=None), job)
    of_shapes = replace(request, axioms=())
    file = OntologyFile.read(place, job) if _has_content(place) else None
    try:
        made = file or new_file(place, {}, (), None)
        apart = _edit(of_shapes, made, file is not None, "", job, is_ontology=False)
    except Unwritable as obstacle:
        raise InputError(f"{obstacle}; choose another file, such as one in Turtle", place) from None
    return replace(edit, request=request, of_shapes_file=apart)


def _as_on_disk(request: _Request, job: Job) -> _Request:
    """Return the request with the ontology that its file, or else its target, holds now."""
    ontology, target = reopened(request.ontology, job), request.target
    if ontology.path and not _has_content(ontology.path) and syntax_of_name(ontology.path.name):
        ontology, target = Ontology(), target or ontology.path  # an empty file has no syntax yet
    if ontology.path is None:
        if target is None:
            raise InputError("no ontology is open: choose a file for a new one")
        if _has_content(target):
            ontology = open_ontology(target, job)
            if ontology.files[0].header is None:
                raise InputError("this file exists and is no ontology; choose another", target)
    return replace(request, ontology=ontology, target=target)


def _place_apart(request: _Request, job: Job) -> Path | None:
    """Return the shapes' own file, or None if they go where the axioms go."""
    if request.shapes is None:
        return None
    main_file = next(iter(request.ontology.files), None)
    main = main_file.path if main_file else request.target
    assert main
    of_axioms = request.target or main
    place = request.shapes.place or (place_of_shapes(main_file, job) if main_file else main)
    if place.resolve() not in (main.resolve(), of_axioms.resolve()):
        return place
    syntax = main_file.syntax if main_file and of_axioms == main else syntax_of_name(of_axioms.name)
    return usual_shapes_file(main) if syntax and not syntax.is_rdf else None


def _of_ontology(request: _Request, job: Job) -> Edit:
    """Plan the edit of the target, or of the ontology's own file, or failing that a companion."""
    ontology, target = request.ontology, request.target
    if ontology.path is None and target:
        return _elsewhere(request, target, None, "", job)
    main_file, reason = ontology.files[0], ""
    if target is None or target.resolve() == main_file.path.resolve():
        try:
            return _edit(request, main_file, True, "", job)
        except Unwritable as obstacle:
            what = "axioms" if request.axioms else "shapes"
            reason = f"{main_file.path.name} cannot take the {what}: {obstacle}"
            target = usual_companion(ontology)
    return _elsewhere(request, target, _companion_at(target, main_file, job), reason, job)


def _companion_at(path: Path, original: OntologyFile, job: Job) -> OntologyFile | None:
    """Read the companion at this path, or return None if there is none yet."""
    if not _has_content(path):
        return None
    companion = OntologyFile.read(path, job)
    if not original.is_imported_by(companion):
        raise InputError(
            f"this file exists and does not import {original.path.name}; "
            "choose another for the companion",
            path,
        )
    return companion


def _elsewhere(
    request: _Request, path: Path, file: OntologyFile | None, reason: str, job: Job
) -> Edit:
    """Plan the edit of a file that is not the ontology's own. Without `file`, it is made."""
    exists = file is not None
    if file is None and request.new and not request.ontology.files:
        file = request.new.empty_file(path, request.axioms, request.annotations)
    elif file is None:
        triples = [
            triple
            for axiom in request.axioms
            for triple in axiom_triples(axiom, request.annotations.get(axiom, ()))
        ]
        terms = {term for triple in triples for term in triple}
        file = new_file(path, request.prefixes, terms, next(iter(request.ontology.files), None))
    try:
        return _edit(request, file, exists, reason, job)
    except Unwritable as obstacle:
        raise InputError(f"{obstacle}; choose another file, such as one in Turtle", path) from None


def _edit(
    request: _Request,
    file: OntologyFile,
    exists: bool,
    reason: str,
    job: Job,
    is_ontology: bool = True,
) -> Edit:
    """Plan the cuts and the insertions in one file, or raise `Unwritable`.

    A file that does not exist yet has the text of an empty one. `is_ontology` is False for a file
    that takes no axioms.
    """
    files = request.ontology.files
    is_companion = is_ontology and bool(files) and file is not files[0]
    ontology = request.cut.rest if request.cut else request.ontology
    is_open = file.path.resolve() in [opened.path.resolve() for opened in files]
    if exists and is_ontology and not is_open:
        ontology = open_ontology(file.path, Job())  # a companion that was not known to be one
    removal = request.cut.removals.get(file.path.resolve()) if request.cut else None
    file, rest, cuts = (removal.file, removal.rest, removal.cuts) if removal else (file, file, [])
    known = Asserted(ontology, rest, job)
    is_there = {axiom: known.has(axiom) for axiom in request.axioms}
    there = tuple(axiom for axiom in request.axioms if is_there[axiom])
    added = tuple(axiom for axiom in request.axioms if not is_there[axiom])
    shapes = ShapeAdditions()
    if request.shapes:
        shapes = shape_additions(request.shapes, ontology, rest, is_ontology)
    insertions: Sequence[Insertion] = []
    triples: tuple[Triple, ...] = ()
    is_new_ontology = is_ontology and not exists and not is_companion  # written even if empty
    if is_adding := bool(added or shapes.additions or is_new_ontology):
        if exists and is_read_only(file.path):
            raise Unwritable("it is read-only")
        _warn_of_misuse(known, added, request.prefixes, job)
        if is_new_ontology and request.new:
            additions = request.new.additions(added, request.annotations, known)
        else:
            additions = known.additions(added, request.annotations)
        additions += shapes.additions
        insertions = proved_insertions(rest, additions, job)
        declares = any(_DECLARES.search(insertion.text) for insertion in insertions)
        if file.syntax.is_rdf and not declares and not cuts:
            triples = tuple(triple for addition in additions for triple in addition.triples())
    text, content = file.document.text, b""
    splices: list[Splice] = [*cuts, *(before_cuts(insertion, cuts) for insertion in insertions)]
    if is_adding or cuts:
        new_text = spliced(rest.document.text, insertions)
        content = _encoded(file, new_text, exists)
        if not exists:
            text, splices = "", [Insertion(0, new_text)]
    diff = unified_diff(file.path.name, text, splices)
    edited = file if exists else None
    return replace(
        Edit(file.path, diff, added, there, is_companion, reason, content, request, edited),
        shapes=shapes.added,
        shapes_there=shapes.already_there,
        shapes_with_lists=shapes.with_lists,
        only_triples=triples,
        removed=removal.statements if removal else (),
    )


def _encoded(file: OntologyFile, text: str, exists: bool) -> bytes:
    """Return the text as the file's bytes, or raise if that would change any that it has."""
    document = file.document
    is_plain = exists and not document.compressions and not document.member.entry
    try:
        differs = is_plain and document.encode(document.text) != file.path.read_bytes()
        if differs and not file.has_changed():
            raise Unwritable(f"writing {document.encoding} would change some of its bytes")
        return document.encode(text)
    except InputError as error:
        raise Unwritable(error.reason) from None


def _warn_of_misuse(
    known: Asserted, axioms: Iterable[Axiom], prefixes: Mapping[str, str], job: Job
) -> None:
    """Warn of each property that an axiom uses as another kind than it is declared as."""
    shorten = Prefixes(prefixes).shorten
    for axiom in axioms:
        for property, kind in known.misuses(axiom):
            job.warn(
                f"{shorten(property)} is declared as {_KIND_WORDS[kind]}, and an added axiom uses "
                "it as another kind, which takes the ontology out of OWL 2 DL"
            )


def _is_stale(edit: Edit) -> bool:
    return edit.edited.has_changed() if edit.edited else _has_content(edit.path)


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0
