"""Planning a removal, and checks on what it does to a text."""

import re

from miner.jobs import Job
from miner.syntax.names import Names
from miner.workflows.writing.removing import ToRemove
from miner.workflows.writing.saving import plan_changes
from tests.support.ontologies import axiom, opened

_WORD = re.compile(r"\w+|[^\w\s.,;]")
_TAG = re.compile(r"(?<=<)(/?)(?:\w+:)?[A-Z]\w*(?=[\s/>])")


def removal(path, *statements, add=(), **options):
    ontology = opened(path)
    gone, added = (
        [axiom(item) if isinstance(item, str) else item for item in items]
        for items in (statements, add)
    )
    to_remove = ToRemove(gone, Names(prefixes=ontology.prefixes))
    return plan_changes(ontology, added, to_remove, Job(), **options)


def old_and_new(marked):
    """Return the two texts that one stands for, in which «this» goes and ⟨this⟩ comes."""
    return re.sub("⟨[^⟩]*⟩|[«»]", "", marked), re.sub("«[^»]*»|[⟨⟩]", "", marked)


def only_loses_text(old, new):
    """Tell whether the new text is the old less some words, whatever became of its punctuation.

    The name of an XML element gives a type, and becomes rdf:Description when that goes.
    """
    old, new = (_TAG.sub(r"\1", text) for text in (old, new))
    words = iter(_WORD.findall(old))
    return all(word in words for word in _WORD.findall(new))


def patched(text, diff):
    """Apply a unified diff as `patch` would, checking every count and line of context."""
    old, new, done = re.findall(r".*\n|.+", text), [], 0
    for header, body in re.findall(r"^@@ (.*) @@\n((?:[-+ \\].*\n)*)", diff, re.MULTILINE):
        start, length, new_start, new_length = map(int, re.findall(r"\d+", header))
        lines = re.findall(r"(.)(.*?)(\n\\ No newline at end of file)?\n", body)
        before, after = (
            [line + "\n" * (not open_end) for sign, line, open_end in lines if sign in signs]
            for signs in (" -", " +")
        )
        start -= bool(length)
        new += old[done:start]
        assert old[start : start + length] == before
        assert (len(new) + 1, len(after)) == (new_start + (not new_length), new_length)
        new, done = new + after, start + length
    return "".join(new + old[done:])
