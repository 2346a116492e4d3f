"""Evolution as a whole job: finding the grammar, running it, and storing its settings."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from miner.errors import InputError
from miner.files.bundled import GRAMMARS
from miner.files.text import read_text
from miner.jobs import Job
from miner.model.candidates import Candidate, Tolerance
from miner.search.evolution.evolution import Evolution
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.grammars.preparation import prepare_grammar
from miner.search.evolution.settings import EvolutionSettings
from miner.workflows.workspace import Workspace


class GrammarText(NamedTuple):
    text: str
    name: str = ""  # of a shipped grammar, or of the file


class EvolutionTask(NamedTuple):
    grammar: GrammarText
    settings: EvolutionSettings

    def to_json(self) -> dict[str, Any]:
        grammar, settings = self
        stored = {"grammar_name": grammar.name, "grammar": grammar.text, **asdict(settings)}
        return {**stored, "classes": list(settings.classes)}


def shipped_grammars() -> dict[str, Path]:
    return {path.stem: path for path in sorted(GRAMMARS.glob("*.bnf"), key=lambda one: one.stem)}


def find_grammar(name: str | Path) -> Path:
    """A file, or else the shipped grammar of that name."""
    path, shipped = Path(name), shipped_grammars()
    if path.exists() and not path.is_dir():
        return path
    if (stem := str(name).removesuffix(".bnf")) in shipped:
        return shipped[stem]
    raise InputError(f"no grammar is named '{name}': give a file, or one of {', '.join(shipped)}")


def load_grammar(name: str | Path, job: Job) -> GrammarText:
    path = find_grammar(name)
    return GrammarText(read_text(path, job), path.stem if path.parent == GRAMMARS else path.name)


def dynamic_rules(workspace: Workspace) -> DynamicRules:
    return DynamicRules(workspace.dataset, workspace.ontology.triples, workspace.names.prefixes)


def start_evolution(
    grammar: GrammarText,
    rules: DynamicRules,
    settings: EvolutionSettings,
    tolerance: Tolerance,
    job: Job,
) -> Evolution:
    """Makes every check of the grammar, and warns of what does not keep it from running."""
    prepared = prepare_grammar(grammar.text, rules, job, grammar.name)
    for remark in prepared.remarks:
        job.warn(str(InputError(remark.text, grammar.name, remark.line)))
    return Evolution(prepared, rules.data, settings, tolerance, job)


def evolve(
    task: EvolutionTask, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate | Mapping[str, Any]]:
    """Every accepted candidate met, the runners-up of the last population, and the generations."""
    grammar, settings = task
    evolution = start_evolution(grammar, dynamic_rules(workspace), settings, tolerance, job)

    def found() -> Iterator[Candidate | Mapping[str, Any]]:
        try:
            for _ in evolution.run(settings.effort, settings.time, job):
                pass
        finally:  # also when it is stopped, or the endpoint fails
            yield from evolution.candidates()
            yield from (one._asdict() for one in evolution.generations)

    return found()


def settings_from_json(stored: Mapping[str, Any]) -> EvolutionSettings:
    """A value that is missing or damaged gives way to its default."""
    settings = EvolutionSettings()
    for field in fields(settings):
        default, value = getattr(settings, field.name), stored.get(field.name)
        try:
            if value is not None:
                kind: Any = float if default is None else type(default)
                settings = replace(settings, **{field.name: kind(value)})
        except (InputError, TypeError, ValueError, OverflowError):
            continue
    return settings
