"""Writing shapes, axioms, tables and run files."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop.candidates.pane import CandidatesPane
from desktop.diagram.switch import ViewSwitch
from desktop.documents.opening import own_folder
from desktop.documents.saving import ONTOLOGY_SYNTAXES
from desktop.session import Session
from desktop.state.lines import candidates_in
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import choose_output
from miner.files.writing import check_output, write_atomically
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.reports.run_file import write_run
from miner.reports.run_names import with_names
from miner.syntax.quantities import counted
from miner.workflows.projects.decisions import Choice

_CSV = ("CSV table (*.csv)",)


class Exporter:
    """The commands of the Export menu. Each asks for a file and writes it in a worker."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        table: CandidatesPane,
        views: ViewSwitch,
        preferences: Preferences,
    ) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        self._table, self._views = table, views

    def export_shapes(self) -> None:
        """Ask for a file, show what it would gain, and write that if the user agrees."""
        from desktop.documents.export_dialog import ExportDialog
        from miner.reports.shapes_graph.exporting import ShapesExport, export_shapes, plan_export

        session, decisions = self._session, self._session.decisions
        candidates, names = decisions.with_shapes(), session.workspace.names
        with_counts, inputs = self._preferences.shape_counts, session.workspace.input_files
        path = self._choose("Export shapes", "shapes.ttl", ["Turtle (*.ttl)"], merges=True)
        if path is None:
            return

        def plan(_: Job) -> ShapesExport:
            check_output(path, inputs)
            return plan_export(candidates, names, path, with_counts)

        def preview(export: ShapesExport) -> None:
            ExportDialog(self._window, export, lambda: self._write(path, write)).open()

        def write(path: Path, _: Job) -> str:
            # It is planned anew, so that what another program wrote meanwhile is kept.
            added = export_shapes(candidates, names, path, with_counts)
            report = f"Exported the shapes of {counted(added, 'candidate')} to {path.name}."
            already_there = len(candidates) - added
            return (
                f"{report} The file already said what {already_there:,} more say."
                if already_there
                else report
            )

        session.jobs.start("export preview", plan, preview, "Laying out the shapes")

    def export_shex(self) -> None:
        from miner.workflows.schema.exports import write_shex
        from miner.workflows.schema.schemas import background_in

        workspace, candidates = self._session.workspace, self._session.decisions.with_shapes()

        def write(path: Path, job: Job) -> str:
            hierarchy = background_in(workspace, None).hierarchy
            written = write_shex(candidates, workspace.names, hierarchy, path, job)
            return _exported(written, "shape", path)

        self._export("Export ShEx", "shapes.shex", ["ShExC (*.shex)"], write)

    def export_diagram(self) -> None:
        from desktop.diagram.sketching import Sketch
        from desktop.diagram.view import picture
        from miner.workflows.schema.exports import overview

        sketch, pane = Sketch(self._session), self._views.pane
        shown = pane.view.diagram if pane and pane.isVisible() else None

        def write(path: Path, job: Job) -> str:
            diagram = shown or overview(sketch.schema(job), {})
            write_atomically(path, picture(diagram, path))
            return _exported(len(diagram.boxes), "class", path)

        kinds = ["SVG (*.svg)", "PNG (*.png)"]
        self._export("Export the diagram", "schema.svg", kinds, write, stoppable=True)

    def export_page(self) -> None:
        from desktop.diagram.sketching import Sketch
        from miner.workflows.schema.examples import uses_of
        from miner.workflows.schema.exports import write_page

        sketch, data = Sketch(self._session), self._session.workspace.data

        def write(path: Path, job: Job) -> str:
            schema = sketch.schema(job)
            schema.uses = uses_of(schema, data, job) if data else schema.uses
            written = write_page(schema, {}, data.description if data else "", path, job)
            return _exported(written, "class", path)

        self._export("Export the page", "schema.html", ["HTML (*.html)"], write, stoppable=True)

    def export_axioms(self) -> None:
        from miner.workflows.writing.exporting import export_axioms

        session = self._session
        candidates = [decision.candidate for decision in session.decisions if decision.is_axiom]
        names = session.workspace.names

        def write(path: Path, _: Job) -> str:
            return _exported(export_axioms(candidates, names, path), "axiom", path)

        self._export("Export the accepted axioms", "axioms.ttl", ONTOLOGY_SYNTAXES, write)

    def export_table(self) -> None:
        from miner.workflows.writing.exporting import export_table

        rows, names = candidates_in(self._table.model.lines), self._session.workspace.names

        def write(path: Path, _: Job) -> str:
            return _exported(export_table(rows, names, path), "row", path)

        self._export("Export the listed candidates", "candidates.csv", _CSV, write)

    def export_run(self) -> None:
        from miner.workflows.schema.schemas import with_schema

        current, workspace = self._session.runs.current, self._session.workspace
        accepted = [
            decision.candidate
            for decision in self._session.decisions
            if decision.choice != Choice.REJECTED and not decision.written
        ]
        assert current

        def write(path: Path, _: Job) -> str:
            run = with_names(current.run, workspace.names)
            if workspace.data and workspace.data.description == run.data:
                run = with_schema(run, workspace, accepted=accepted)
            write_run(run, path)
            return _exported(len(current.run.candidates), "candidate", path)

        self._export("Export the run", "run.json", ["Run file (*.json)"], write)

    def export_to_fix(self, candidates: Sequence[Candidate]) -> None:
        """Write a table of every instance that misses one of the candidates."""
        from miner.reports.tables import to_fix_csv

        workspace = self._session.runs.workspace_of(candidates[0])

        def write(path: Path, job: Job) -> str:
            text = to_fix_csv(candidates, workspace.dataset, workspace.names, job)
            write_atomically(path, text.encode())
            return f"Listed what misses {counted(len(candidates), 'candidate')} in {path.name}."

        self._export("Export the to-fix list", "to-fix.csv", _CSV, write, stoppable=True)

    def _export(
        self,
        title: str,
        name: str,
        kinds: Sequence[str],
        write: Callable[[Path, Job], str],
        stoppable: bool = False,
    ) -> None:
        """Ask for a file, and write it."""
        if path := self._choose(title, name, kinds):
            self._write(path, write, stoppable)

    def _choose(
        self, title: str, name: str, kinds: Sequence[str], merges: bool = False
    ) -> Path | None:
        """Ask for a file to write.

        `name` is the suggested file name, and `kinds` are the dialog's filters. With `merges`, an
        existing file is added to.
        """
        suggestion = own_folder(self._session.workspace) / name
        return choose_output(self._window, title, suggestion, kinds, merges)

    def _write(
        self, path: Path, write: Callable[[Path, Job], str], stoppable: bool = False
    ) -> None:
        """Call `write` in a worker, and show the report that it returns."""
        session, workspace = self._session, self._session.workspace

        def work(job: Job) -> str:
            check_output(path, workspace.input_files)
            return write(path, job)

        def done(report: str) -> None:
            session.notify(report, "good")

        session.jobs.start("export", work, done, f"Writing {path.name}", stoppable=stoppable)


def _exported(number: int, noun: str, path: Path) -> str:
    return f"Exported {counted(number, noun)} to {path.name}."
