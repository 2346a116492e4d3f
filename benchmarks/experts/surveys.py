"""The graphs that have experts' schemas, surveyed once and reviewed as often as wanted."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import corpus
from miner.jobs import Job
from miner.model.candidates import Candidate, Tolerance
from miner.review.confidence.rates import Rates
from miner.review.reviewer import Restating, Reviewer
from miner.search.survey.surveying import SurveySettings, survey
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

BARE, WHOLE = "bare.nt.gz", "schema.nt.gz"  # the ontology without and with its constraints


@dataclass(frozen=True)
class Survey:
    """What a survey found in a workspace, before any review."""

    workspace: Workspace
    found: Sequence[Candidate]

    @classmethod
    def of(cls, ontology: Path | None, data: Path) -> "Survey":
        workspace = open_workspace(ontology, DataSource((str(data),)), Job())
        return cls(workspace, list(survey(workspace.dataset, SurveySettings(), Job())))

    def reviewed(self, rates: Rates) -> tuple[Reviewer, list[Candidate]]:
        """Review it as `axiomine survey` would, but by these rates."""
        workspace = self.workspace
        reviewer = Reviewer(
            workspace.ontology,
            workspace.dataset,
            workspace.names,
            Tolerance(),
            workspace.ownership,
            rates,
        )
        return reviewer, reviewer.review(self.found, Job(), restating=Restating.BOTH)


def expert_folders() -> list[Path]:
    return sorted(path for path in (corpus() / "experts").iterdir() if path.is_dir())


def survey_of(folder: Path, ontology: str = BARE) -> Survey:
    return Survey.of(folder / ontology, folder / "data.nt.gz")
