"""From a grammar's text to its language on some data, with every check that precedes a run."""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from miner.errors import InputError
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.grammars.grammar import Query, Remark, read_grammar
from miner.search.evolution.grammars.language import Language, Phenotype
from miner.search.evolution.grammars.templates import Templates, describe_fault

_TRIAL_DRAWS = 40


class Sample(NamedTuple):
    """A random phenotype that parses, and its statement."""

    phenotype: Phenotype
    statement: Statement


@dataclass(frozen=True)
class PreparedGrammar:
    """A grammar that is ready to run, with what the editor shows about it."""

    language: Language
    templates: Templates
    value_counts: dict[Query, int]
    remarks: list[Remark]
    samples: list[Sample]


def prepare_grammar(text: str, rules: DynamicRules, job: Job, source: str = "") -> PreparedGrammar:
    """Read a grammar, find the values of its dynamic rules, and try some random phenotypes.

    If none of those parses, an InputError is raised. If only some do not, there is a remark.
    """
    grammar = read_grammar(text, source)
    values = rules.values(grammar, job)
    language = Language(grammar, values)
    templates = Templates(rules.prefixes_for(grammar), rules.names)
    random = Random(0)
    samples, faults = [], []
    for phenotype in dict.fromkeys(language.draw(random) for _ in range(_TRIAL_DRAWS)):
        job.check()
        try:
            samples.append(Sample(phenotype, templates.statement(phenotype)))
        except InputError as error:
            faults.append((phenotype, error.reason))
    remarks = list(language.remarks)
    if faults:
        fault = _blamed(faults, samples, language)
        if not samples:
            raise InputError(fault.text, source, fault.line)
        remarks.append(fault)
    counts = {query: len(terms) for query, terms in values.items()}
    return PreparedGrammar(language, templates, counts, remarks, samples)


def _blamed(
    faults: list[tuple[Phenotype, str]], samples: list[Sample], language: Language
) -> Remark:
    """Describe the shortest faulty phenotype, at the line that is most to blame.

    That is the innermost production that no sound phenotype uses, or else the first rule.
    """
    phenotype, reason = min(faults, key=lambda fault: len(fault[0].form))
    sound = {step for sample in samples for step in sample.phenotype.form}
    suspects = [step.owner.line for step in phenotype.form if step not in sound]
    line = suspects[-1] if samples and suspects else language.start.line
    return Remark(describe_fault(phenotype, reason), line)
