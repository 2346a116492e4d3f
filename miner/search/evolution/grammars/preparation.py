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
    phenotype: Phenotype
    statement: Statement


@dataclass(frozen=True)
class PreparedGrammar:
    language: Language
    templates: Templates
    value_counts: dict[Query, int]
    remarks: list[Remark]
    samples: list[Sample]


def prepare_grammar(text: str, rules: DynamicRules, job: Job, source: str = "") -> PreparedGrammar:
    grammar = read_grammar(text, source)
    values = rules.values(grammar, job)
    language, templates = (
        Language(grammar, values),
        Templates(rules.prefixes_for(grammar), rules.names),
    )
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
        phenotype, reason = min(faults, key=lambda fault: len(fault[0].form))
        # Most to blame is the innermost production that no sound phenotype uses.
        sound = {step for sample in samples for step in sample.phenotype.form}
        suspects = [step.owner.line for step in phenotype.form if step not in sound]
        fault = Remark(
            describe_fault(phenotype, reason),
            [language.start.line, *suspects][-1] if samples else language.start.line,
        )
        if not samples:
            raise InputError(fault.text, source, fault.line)
        remarks.append(fault)
    counts = {query: len(found) for query, found in values.items()}
    return PreparedGrammar(language, templates, counts, remarks, samples)
