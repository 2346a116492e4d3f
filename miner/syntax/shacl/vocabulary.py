"""Which of the predicates in SHACL's namespace are understood on a shape."""

from miner.model import shapes as sh
from miner.model.terms import Term
from miner.model.vocabulary import SH
from miner.syntax.shacl.writer import PARAMETERS

_OTHER_PARAMETERS = """path severity message deactivated sparql pattern flags languageIn
    uniqueLang closed ignoredProperties qualifiedValueShape qualifiedMinCount qualifiedMaxCount
    qualifiedValueShapesDisjoint"""
# These demand nothing of the data. Rules add to it, and get a note of their own.
_NOT_VALIDATING = """name description order group defaultValue optional labelTemplate rule declare
    prefixes parameter entailment shapesGraph suggestedShapesGraph"""
READ = {
    *PARAMETERS.values(),
    *(SH[name] for name in (*sh.TargetKind, *sh.Side, *sh.Comparison)),
    *(SH[name] for name in _OTHER_PARAMETERS.split()),
}
_KNOWN = READ | {SH[name] for name in _NOT_VALIDATING.split()}
_TARGET = SH.target[:-1]


def is_unknown(predicate: Term) -> bool:
    return predicate in SH and predicate not in _KNOWN


def is_target(predicate: Term) -> bool:
    """Also of a kind that is not understood, such as sh:targetWhere."""
    return predicate.startswith(_TARGET)
