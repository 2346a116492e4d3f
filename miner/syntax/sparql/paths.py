"""SHACL's paths as SPARQL's."""

from miner.model import shapes as sh
from miner.syntax.sparql.terms import written


def path_text(path: sh.Path) -> str:
    match path:
        case str():
            return written(path)
        case sh.InversePath(inner):
            return f"(^{path_text(inner)})"
        case sh.SequencePath(steps):
            return f"({'/'.join(map(path_text, steps))})"
        case sh.AlternativePath(options):
            return f"({'|'.join(map(path_text, options))})"
    return f"({path_text(path.path)}){sh.REPETITION_SIGNS[path.repetition]}"
