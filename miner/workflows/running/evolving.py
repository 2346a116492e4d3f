"""Evolution as a whole job: finding the grammar, running it, and storing its settings."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from miner.errors import EndpointError, InputError
from miner.evidence.local import LocalDataset
from miner.files.folders import GRAMMARS
from miner.files.text import read_text
from miner.jobs import Cancelled, Job
from miner.model.candidates import Candidate, Statement, Tolerance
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
from miner.search.evolution.stopping import StopReason
from miner.workflows.workspace import Workspace


class GrammarText(NamedTuple):
    """The text of a grammar, and the name to show for it."""

    text: str
    name: str = ""  # of a shipped grammar, or of the file


class EvolutionTask(NamedTuple):
    """What to evolve: the settings of the method `EVOLVE`."""

    grammar: GrammarText
    settings: EvolutionSettings
    earlier: Run | None = None  # to go on from
    rules: DynamicRules | None = None  # of the workspace, if they have answered queries already
    started: Evolution | None = None  # what `start_evolution` gave, if it was called already

    def to_json(self) -> dict[str, Any]:
        """Return the grammar and the settings, as a run stores them."""
        return {
            "grammar_name": self.grammar.name,
            "grammar": self.grammar.text,
            **asdict(self.settings),
            "classes": list(self.settings.classes),
        }


class EvolutionState(NamedTuple):
    """Where an evolution stands after a generation: its `SearchState`."""

    generations: Sequence[Generation]  # all so far
    elite: Set[Statement]
    checkpoint: Checkpoint | None  # None if nothing is left to try
    recall: Recall | None
    stop_reason: StopReason | None = None  # None while the search goes on

    def run_fields(self) -> dict[str, Any]:
        evolution: dict[str, Any] = {}
        if self.checkpoint:
            evolution["checkpoint"] = self.checkpoint.to_json()
        if self.recall:
            evolution["recall"] = self.recall._asdict()
        if self.stop_reason:
            evolution["stop_reason"] = str(self.stop_reason)
        generations = [generation._asdict() for generation in self.generations]
        return {"generations": generations, "evolution": evolution}

    def amended(self, candidate: Candidate) -> Candidate:
        is_elite = candidate.statement in self.elite
        return candidate if candidate.elite == is_elite else replace(candidate, elite=is_elite)


def shipped_grammars() -> dict[str, Path]:
    return {path.stem: path for path in sorted(GRAMMARS.glob("*.bnf"), key=lambda path: path.stem)}


def find_grammar(name: str | Path) -> Path:
    """Return the file at that path, or else the shipped grammar of that name."""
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
    """Return what answers the grammar rules that take their values from the data."""
    return DynamicRules(workspace.dataset, workspace.ontology.triples, workspace.names)


def start_evolution(
    task: EvolutionTask, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Evolution:
    """Return an evolution that is ready to run.

    This makes every check of the grammar, and warns of what does not keep it from running.
    """
    grammar, rules = task.grammar, task.rules or dynamic_rules(workspace)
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
) -> Iterator[Candidate | EvolutionState]:
    """Check the task at once, and return what the evolution finds as it runs.

    That is each candidate that it keeps, its state after each generation, and in the end the
    runners-up of the last population.
    """
    evolution = task.started or start_evolution(task, workspace, tolerance, job)
    return _generations(evolution, task.settings, job)


def _generations(
    evolution: Evolution, settings: EvolutionSettings, job: Job
) -> Iterator[Candidate | EvolutionState]:
    yield from evolution.kept  # by the earlier run, if this one goes on from it
    yielded = len(evolution.kept)

    def dated(candidates: Sequence[Candidate]) -> list[Candidate]:
        latest = len(evolution.generations) or None
        return [replace(candidate, generation=latest) for candidate in candidates]

    def ending() -> Iterator[Candidate | EvolutionState]:
        yield from dated(evolution.kept[yielded:])  # in a generation that was cut short
        yield from dated(evolution.runners_up())
        yield _state_of(evolution)

    try:
        for step in evolution.run(settings.effort, settings.time, job):
            yield from dated(step.kept)
            yielded += len(step.kept)
            yield _state_of(evolution)
    except (Cancelled, EndpointError):
        yield from ending()
        raise
    yield from ending()
    if settings.recall:
        yield _state_of(evolution, evolution.recall(job))


def _state_of(evolution: Evolution, recall: Recall | None = None) -> EvolutionState:
    generations = tuple(evolution.generations)
    return EvolutionState(
        generations, evolution.elite(), evolution.checkpoint(), recall, evolution.stop_reason
    )


def recall_of(run: Run) -> Recall | None:
    return recall_from_json(run.evolution.get("recall"))


def stop_reason_of(run: Run) -> StopReason | None:
    """Return why a run's evolution ended, or None if the run does not say."""
    stored = run.evolution.get("stop_reason")
    reason = next((reason for reason in StopReason if reason == stored), None)
    if run.generations is not None and not run.complete and reason != StopReason.ENDPOINT_FAILED:
        return StopReason.STOPPED  # a stopped search may not have handed over its last state
    return reason


def can_continue(run: Run) -> bool:
    return "checkpoint" in run.evolution


def continuation(run: Run, more: EvolutionSettings) -> EvolutionTask:
    """Return the task that goes on with a run, with the run's own grammar and settings.

    `more` gives the further effort and time, and whether to estimate recall.
    """
    if not isinstance(text := run.settings.get("grammar"), str):
        raise InputError(f"only an evolution can be continued, and this run is of `{run.method}`")
    effort = checkpoint_from_json(run.evolution.get("checkpoint")).evaluations + more.effort
    settings = settings_from_json(run.settings)
    settings = replace(settings, effort=effort, time=more.time, recall=more.recall)
    return EvolutionTask(
        GrammarText(text, str(run.settings.get("grammar_name", ""))), settings, run
    )


def generations_of(run: Run) -> list[Generation]:
    """Return the run's generations, without any that are damaged."""
    return list(filter(None, map(_generation, run.generations or ())))


def _generation(stored: Any) -> Generation | None:
    """Read a stored generation, or return None if it is damaged.

    Figures that an earlier version did not keep are zero.
    """
    given = {**Generation._field_defaults, **stored} if isinstance(stored, Mapping) else {}
    numbers = [given.get(name) for name in Generation._fields]
    is_whole = all(isinstance(number, int | float) for number in numbers)
    return Generation._make(numbers) if is_whole else None


def _earlier(run: Run) -> Earlier:
    return Earlier(
        checkpoint_from_json(run.evolution["checkpoint"]), run.candidates, generations_of(run)
    )


def settings_from_json(stored: Mapping[str, Any]) -> EvolutionSettings:
    """Read stored settings. A value that is missing or damaged gives way to its default."""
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
