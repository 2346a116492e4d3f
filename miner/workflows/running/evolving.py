"""Evolution as a whole job: finding the grammar, running it, and storing its settings."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from miner.errors import InputError
from miner.evidence.local import LocalDataset
from miner.files.folders import GRAMMARS
from miner.files.text import read_text
from miner.jobs import Job
from miner.model.candidates import Candidate, Tolerance
from miner.reports.run_file import Run
from miner.review.reviewer import Reviewer
from miner.search.evolution.checkpoint import Checkpoint, checkpoint_from_json
from miner.search.evolution.evaluation import Critic
from miner.search.evolution.evolution import Earlier, Evolution
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.grammars.preparation import prepare_grammar
from miner.search.evolution.population import Generation
from miner.search.evolution.recall import Recall, recall_from_json
from miner.search.evolution.settings import EvolutionSettings
from miner.workflows.workspace import Workspace


class GrammarText(NamedTuple):
    text: str
    name: str = ""  # of a shipped grammar, or of the file


class EvolutionTask(NamedTuple):
    grammar: GrammarText
    settings: EvolutionSettings
    earlier: Run | None = None  # to go on from

    def to_json(self) -> dict[str, Any]:
        grammar, settings, _ = self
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
    return DynamicRules(workspace.dataset, workspace.ontology.triples, workspace.names)


def start_evolution(
    task: EvolutionTask,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
    rules: DynamicRules | None = None,
) -> Evolution:
    """Makes every check of the grammar, and warns of what does not keep it from running."""
    grammar, rules = task.grammar, rules or dynamic_rules(workspace)
    earlier = _earlier(task.earlier) if task.earlier else None
    prepared = prepare_grammar(grammar.text, rules, job, grammar.name)
    for remark in prepared.remarks:
        job.warn(str(InputError(remark.text, grammar.name, remark.line)))

    def critic_of(searched: LocalDataset) -> Critic:
        ontology, names = workspace.ontology, workspace.names
        return Reviewer(ontology, searched, names, tolerance, workspace.ownership).critic()

    return Evolution(prepared, rules.data, task.settings, tolerance, critic_of, job, earlier)


def evolve(
    task: EvolutionTask, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate | Mapping[str, Any]]:
    """Every accepted candidate met, the runners-up of the last population, and the generations."""
    settings, evolution = task.settings, start_evolution(task, workspace, tolerance, job)

    def found() -> Iterator[Candidate | Mapping[str, Any]]:
        recall = None
        try:
            for _ in evolution.run(settings.effort, settings.time, job):
                pass
            recall = evolution.recall(job) if settings.recall else None
        finally:  # also when it is stopped, or the endpoint fails
            yield from evolution.candidates()
            yield {
                "generations": [one._asdict() for one in evolution.generations],
                "evolution": stored_state(evolution.checkpoint(), recall),
            }

    return found()


def stored_state(checkpoint: Checkpoint | None, recall: Recall | None) -> dict[str, Any]:
    """The `evolution` of a run."""
    state = {
        "checkpoint": checkpoint and checkpoint.to_json(),
        "recall": recall and recall._asdict(),
    }
    return {name: value for name, value in state.items() if value}


def recall_of(run: Run) -> Recall | None:
    return recall_from_json(run.evolution.get("recall"))


def can_continue(run: Run) -> bool:
    return "checkpoint" in run.evolution


def continuation(run: Run, more: EvolutionSettings) -> EvolutionTask:
    """With the run's own grammar and settings. `more` gives the further effort and time."""
    if not isinstance(text := run.settings.get("grammar"), str):
        raise InputError(f"only an evolution can be continued, and this run is of `{run.method}`")
    effort = checkpoint_from_json(run.evolution.get("checkpoint")).evaluations + more.effort
    settings = settings_from_json(run.settings)
    settings = replace(settings, effort=effort, time=more.time, recall=more.recall)
    return EvolutionTask(
        GrammarText(text, str(run.settings.get("grammar_name", ""))), settings, run
    )


def generations_of(run: Run) -> list[Generation]:
    return list(filter(None, map(_generation, run.generations or ())))


def _generation(stored: Any) -> Generation | None:
    """None if it is damaged. Figures that an earlier version did not keep are zero."""
    given = {**Generation._field_defaults, **stored} if isinstance(stored, Mapping) else {}
    numbers = [given.get(name) for name in Generation._fields]
    is_whole = all(isinstance(one, int | float) for one in numbers)
    return Generation._make(numbers) if is_whole else None


def _earlier(run: Run) -> Earlier:
    return Earlier(
        checkpoint_from_json(run.evolution["checkpoint"]), run.candidates, generations_of(run)
    )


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
