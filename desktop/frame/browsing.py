"""The commands of the browser: Back and Forward, and how entities are named."""

from functools import partial

from desktop.frame.commands import SEPARATOR, Command, Entries, Submenu
from desktop.frame.panes import PaneWindow
from desktop.widgets.links import Links
from miner.syntax.names import Rendering


def browsing_commands(window: PaneWindow) -> Entries:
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
        if links := [
            one for one in (focused.children() if focused else ()) if isinstance(one, Links)
        ]:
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
    ]
