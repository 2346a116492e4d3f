"""Every command of the window: its title, keys, menu and when it is enabled."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from desktop.frame.commands import SEPARATOR, Command, Entries, Submenu
from desktop.frame.help import show_about, show_scores, show_shortcuts
from desktop.frame.manual import show_manual
from desktop.frame.ontology_menu import ontology_entries
from desktop.frame.panes import PaneWindow
from desktop.methods.catalogue import TABS
from desktop.state.lines import candidates_in
from desktop.state.part_ticks import USUAL_NUMBERS
from desktop.widgets.controls import literal_caption
from desktop.widgets.links import Links
from miner.syntax.names import Rendering
from miner.workflows.projects.decisions import Choice

Key = QKeySequence.StandardKey


def menus_of(window: PaneWindow) -> list[Submenu]:
    return [
        Submenu("&File", _file(window)),
        Submenu("&Data", _data(window)),
        Submenu("&Edit", _edit(window)),
        Submenu("&Ontology", ontology_entries(window)),
        Submenu("&Mine", _mine(window)),
        Submenu("&View", _view(window)),
        Submenu("&Help", _help(window)),
    ]


def _file(window: PaneWindow) -> Entries:
    documents, session = window.documents, window.session

    def can_save() -> bool:
        return window.decided.unsaved > 0 and not session.jobs.busy

    def has_work() -> bool:
        return bool(session.workspace.input_files or session.workspace.data)

    return [
        Command(
            "open",
            "&Open an ontology…",
            documents.opener.choose_ontology,
            (Key.Open,),
            explanation="Open the ontology to add to.",
            icon="folder-open-outline",
        ),
        Command("open project", "Open a &project…", documents.choose_project, ("Ctrl+Shift+O",)),
        Command(
            "open run",
            "Open a r&un file…",
            documents.choose_run,
            enabled=lambda: not session.jobs.busy,
        ),
        Submenu("Open &recent", fill=_recent(window.preferences.recent, documents.open_path)),
        Command("example", "Open the e&xample", documents.opener.open_example),
        Command("close", "&Close", documents.opener.close_all, ("Ctrl+W",), has_work),
        SEPARATOR,
        Command(
            "save",
            "&Save the ontology…",
            documents.saver.save,
            (Key.Save,),
            can_save,
            explanation="See and check what would change in the file, and then save it.",
            icon="content-save-outline",
        ),
        Command(
            "save new", "Save to a &new ontology…", documents.saver.save_to_new, enabled=can_save
        ),
        Command(
            "revert",
            "Re&vert the last save",
            documents.saver.revert,
            enabled=lambda: documents.saver.can_revert and not session.jobs.busy,
            explanation="Put the files back as they were. What you saved is pending again.",
        ),
        Command(
            "save project",
            "Save the pro&ject",
            documents.projects.save,
            ("Ctrl+Shift+S",),
            has_work,
        ),
        Command(
            "save project as", "Save the project &as…", documents.projects.save_as, enabled=has_work
        ),
        SEPARATOR,
        Submenu("&Export", _export(window)),
        SEPARATOR,
        Command("quit", "&Quit", window.close, ("Ctrl+Q",)),
    ]


def _export(window: PaneWindow) -> Entries:
    exporter, session, preferences = window.documents.exporter, window.session, window.preferences
    pane = window.centre.candidates

    def has_schema() -> bool:
        return bool(
            session.workspace.data or session.workspace.ontology.classes or session.runs.candidates
        )

    return [
        Command(
            "export shapes",
            "Accepted, as &shapes…",
            exporter.export_shapes,
            ("Ctrl+E",),
            lambda: window.decided.with_shapes,
            explanation="Write a SHACL shapes graph of all that you accepted, axioms included. "
            "An existing file keeps what it has.",
            icon="export-variant",
        ),
        Command(
            "export shex",
            "Accepted, as Sh&Ex…",
            exporter.export_shex,
            enabled=lambda: window.decided.with_shapes,
            explanation="The same shapes in ShExC. What ShEx cannot express is named.",
        ),
        Command(
            "export axioms",
            "Accepted &axioms…",
            exporter.export_axioms,
            enabled=lambda: window.decided.axioms,
        ),
        Command(
            "export table",
            "Listed candidates, as a &table…",
            exporter.export_table,
            enabled=lambda: pane.model.lines,
        ),
        Command(
            "export to-fix",
            "To-&fix list of the selected…",
            lambda: exporter.export_to_fix(candidates_in(pane.table.selected())),
            enabled=lambda: session.workspace.data and window.selected_count(),
            explanation="Every instance that misses a selected candidate, as a CSV table.",
        ),
        Command(
            "export run",
            "&Run file…",
            exporter.export_run,
            enabled=lambda: session.runs.current and not session.runs.is_searching,
        ),
        SEPARATOR,
        Command(
            "export diagram",
            "&Diagram…",
            exporter.export_diagram,
            enabled=has_schema,
            explanation="The diagram that is shown, or else the whole schema, as SVG or PNG.",
        ),
        Command(
            "export page",
            "&Page for colleagues…",
            exporter.export_page,
            enabled=has_schema,
            explanation="One HTML file, with the diagram and a table for each class.",
        ),
        SEPARATOR,
        Command(
            "shape counts",
            "Annotate shapes with their &counts",
            lambda: setattr(preferences, "shape_counts", not preferences.shape_counts),
            checked=lambda: preferences.shape_counts,
        ),
    ]


def _data(window: PaneWindow) -> Entries:
    opener, session = window.documents.opener, window.session
    recent = _recent(window.preferences.recent_data, lambda path: opener.open_data_files([path]))
    return [
        Command("data files", "&Files…", opener.choose_data_files, ("Ctrl+D",)),
        Command("data folder", "F&older…", opener.choose_data_folder),
        Command("endpoint", "SPARQL &endpoint…", opener.choose_endpoint, ("Ctrl+Shift+D",)),
        Command(
            "own data",
            "The ontology's own &individuals",
            opener.use_ontology_as_data,
            enabled=lambda: session.workspace.ontology.path,
        ),
        Submenu("&Recent", fill=recent),
        SEPARATOR,
        Command("reload", "Re&load", opener.reload_data, enabled=lambda: session.workspace.data),
        Command(
            "data options",
            "O&ptions…",
            opener.choose_data_options,
            enabled=lambda: session.workspace.data,
            explanation="Typing, named graphs, a base IRI, and whether subclasses count.",
        ),
        Command(
            "namespaces",
            "Your &namespaces…",
            window.documents.choose_namespaces,
            enabled=lambda: session.workspace.data or session.workspace.ontology.path,
            explanation="Which terms are yours to define. Axioms are recommended only about those.",
        ),
    ]


def _edit(window: PaneWindow) -> Entries:
    session, pane = window.session, window.centre.candidates

    def deciding(name: str, title: str, choice: Choice | None, key: str, **rest: str) -> Command:
        act = partial(pane.deciding.decide, choice)
        return Command(
            name, title, act, (key,), lambda: window.can_decide(choice), checked=None, **rest
        )

    def ticking(aspect: str, number: int) -> Command:
        # The digit is only shown. The table reads it, since other rows number their parts freely.
        return Command(
            f"part {number}",
            f"{aspect.capitalize()}\t{number}",
            partial(pane.editing.toggle_part, number, only_usual=True),
            enabled=lambda: pane.editing.can_edit and pane.model.shows_queue,
        )

    return [
        Command("undo", "&Undo", session.undo, (Key.Undo,), lambda: session.decisions.can_undo),
        Command(
            "redo",
            "Re&do",
            session.redo,
            ("Ctrl+Shift+Z", Key.Redo),
            lambda: session.decisions.can_redo,
        ),
        SEPARATOR,
        deciding(
            "accept",
            "&Accept",
            Choice.ACCEPTED,
            "A",
            explanation="Keep what is ticked in the selected rows, or the selected candidates. "
            "No file changes until you save or export.",
            icon="check",
        ),
        deciding(
            "accept shape",
            "Accept as a &shape",
            Choice.AS_SHAPE,
            "S",
            explanation="Keep it as a SHACL shape, and not as an OWL axiom.",
        ),
        deciding(
            "reject",
            "&Reject",
            Choice.REJECTED,
            "R",
            explanation="Hide the selected candidates, in later runs too.",
            icon="close",
        ),
        deciding("undecide", "Leave u&ndecided", None, "U"),
        Command(
            "accept sure",
            "Accept &the sure",
            pane.deciding.accept_the_sure,
            ("Shift+A",),
            lambda: (
                pane.isVisible()
                and pane.deciding.sure_count
                and not session.jobs.is_running("workspace")
            ),
            explanation="Accept the listed axioms and shapes that are sure, as one step.",
        ),
        SEPARATOR,
        Submenu("Tick or untick a &part", [ticking(*usual) for usual in USUAL_NUMBERS.items()]),
        Command(
            "widen",
            "Choose a &wider class…",
            window.evidence.offer_wider_classes,
            ("W",),
            lambda: (
                pane.editing.can_edit and any(line.classes for line in window.evidence.parts.lines)
            ),
            explanation="Say it of a class above the one that the values or the subjects have.",
        ),
        Command(
            "wording",
            "Severity and &message…",
            pane.editing.word_shapes,
            ("M",),
            lambda: pane.editing.can_edit,
            explanation="Set how a validator reports what breaks the selected shapes.",
        ),
        Command(
            "edit",
            "&Edit the candidate…",
            pane.edit,
            ("E", "F2"),
            lambda: window.selected_count() == 1 and not session.jobs.is_running("workspace"),
        ),
        SEPARATOR,
        Command(
            "select all",
            "Select all &listed",
            window.select_all_candidates,
            enabled=lambda: pane.table.isVisible() and pane.model.lines,
        ),
        Command("find entity", "Sear&ch for an entity", window.find_entity, ("Ctrl+L",)),
        Command(
            "find",
            "&Filter candidates",
            pane.filters.text.setFocus,
            (Key.Find,),
            pane.filters.isVisible,
        ),
    ]


def _mine(window: PaneWindow) -> Entries:
    centre, session = window.centre, window.session
    tabs = [
        Command(
            f"tab {method.name}",
            method.caption,
            partial(centre.focus_tab, method.name),
            (f"Ctrl+{number}",),
            explanation=method.explanation,
        )
        for number, method in enumerate(TABS, 1)
    ]
    return [
        Command(
            "run",
            "&Run",
            centre.run,
            ("Ctrl+R", "F5"),
            lambda: centre.can_run,
            explanation="Start the method of the open tab.",
            icon="play",
        ),
        Command(
            "stop",
            "&Stop",
            session.jobs.stop,
            ("Esc", "Ctrl+."),
            lambda: session.jobs.can_stop,
            explanation="Stop, and keep what has been found.",
            icon="stop",
        ),
        Command(
            "verify",
            "&Verify on the whole graph",
            centre.candidates.verify,
            enabled=lambda: centre.candidates.can_verify,
        ),
        Command(
            "more like this",
            "Find more &like this",
            window.find_more_like_inspected,
            ("L",),
            lambda: window.evidence.candidate and session.workspace.data and not session.jobs.busy,
            explanation="Write the grammar of all that is like the selected row, ready to run.",
        ),
        SEPARATOR,
        Command(
            "check",
            "&Check the ontology",
            centre.check,
            ("Ctrl+K",),
            lambda: session.workspace.data and not session.jobs.busy,
            explanation="Count all its axioms and shapes, and see what broke or mended.",
        ),
        Command(
            "recount",
            "Reco&unt",
            window.recounter.recount,
            enabled=lambda: window.recounter.can_recount,
            explanation="Count this run and your decisions again, on the data that is open.",
        ),
        Command(
            "compare",
            "Compare with an &earlier run",
            centre.views.show_news,
            enabled=lambda: centre.current.shows_candidates and centre.views.can_compare,
            explanation="List the rows that are new, changed or gone.",
        ),
        SEPARATOR,
        *tabs,
    ]


def _view(window: PaneWindow) -> Entries:
    def theming(choice: str, title: str) -> Command:
        return Command(
            f"theme {choice}",
            title,
            partial(window.choose_theme, choice),
            checked=lambda: window.preferences.theme == choice,
        )

    views = window.centre.views
    themes = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}
    return [
        *_browsing(window),
        Command(
            "diagram",
            "Dia&gram",
            views.toggle,
            ("Ctrl+T",),
            enabled=lambda: window.centre.current.shows_candidates,
            checked=lambda: views.shows_diagram,
            explanation="Show the schema as a diagram, in the place of the table.",
        ),
        SEPARATOR,
        *(dock.toggleViewAction() for dock in window.docks.values()),
        Command("reset layout", "&Reset the layout", window.reset_layout),
        SEPARATOR,
        Command("next pane", "&Next pane", window.focus_next_pane, ("F6",)),
        Submenu("&Theme", [theming(choice, title) for choice, title in themes.items()]),
    ]


def _browsing(window: PaneWindow) -> Entries:
    """Return the browser's commands: Back and Forward, and how entities are named."""
    session, navigation = window.session, window.session.navigation

    def rendering(choice: Rendering) -> Command:
        return Command(
            f"render by {choice}",
            f"Render by {choice}",
            partial(window.naming.render_by, choice),
            checked=lambda: session.naming[0] == choice,
        )

    def go_to_a_name() -> None:
        focused = window.focusWidget()
        children = focused.children() if focused else []
        if links := [child for child in children if isinstance(child, Links)]:
            links[0].offer_names()
        else:
            session.notify("Select a line first. In a page, Right and Left walk the names.")

    return [
        Command(
            "back",
            "&Back",
            navigation.back,
            ("Alt+Left", "Back"),
            lambda: navigation.can_go_back,
            explanation="Back to the entity or the row before.",
            icon="arrow-left",
        ),
        Command(
            "forward",
            "&Forward",
            navigation.forward,
            ("Alt+Right", "Forward"),
            lambda: navigation.can_go_forward,
            explanation="Forward again.",
            icon="arrow-right",
        ),
        Command("go to", "&Go to a name in the line…", go_to_a_name, ("Ctrl+G",)),
        SEPARATOR,
        *map(rendering, Rendering),
        Submenu("&Language", fill=window.naming.offer_languages),
        Command(
            "label property",
            "Label &property…",
            window.naming.ask_for_label_property,
            enabled=lambda: (
                not session.jobs.busy
                and (session.workspace.data or session.workspace.ontology.path)
            ),
            explanation="Name things by a property of your own, such as name or title.",
        ),
    ]


def _help(window: PaneWindow) -> Entries:
    return [
        Command("manual", "&Manual", lambda: show_manual(window), ("F1",)),
        Command("scores", "Reading the &scores", lambda: show_scores(window)),
        Command("keys", "&Keyboard shortcuts", lambda: show_shortcuts(window)),
        Command("about", "&About Axiomine", lambda: show_about(window)),
    ]


def _recent(paths: list[str], open_path: Callable[[Path], None]) -> Callable[[QMenu], None]:
    """Return a function that fills a menu with the recent files, as they are when it opens."""

    def fill(menu: QMenu) -> None:
        menu.clear()
        for path in map(Path, paths):
            caption = literal_caption(f"{path.name}   ({path.parent})")
            menu.addAction(caption, partial(open_path, path))
        if not paths:
            menu.addAction("Nothing yet").setEnabled(False)

    return fill
