import json

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest

from tests.support.rdf_files import E, written
from tests.support.web_site import site
from tests.support.window import click

__all__ = ["site"]

CONTEXT = json.dumps({"@context": {"@vocab": E}})


def saws(folder, context):
    nodes = [{"@id": f"{E}s{n}", "@type": "Saw"} for n in range(5)]
    return written(folder / "saws.jsonld", json.dumps({"@context": context, "@graph": nodes}))


def test_a_context_is_downloaded_only_after_asking(user, tmp_path, site):
    site.pages["/terms"] = (200, {}, CONTEXT)
    user.start(None, saws(tmp_path, f"{site.root}/terms"))
    assert "saws.jsonld cannot be read without its JSON-LD context" in user.notice("context")
    user.will_answer("Cancel")
    user.take_up("context", "Download…")
    assert site.asked == []
    user.will_answer("Download")
    user.take_up("context", "Download…")
    user.select_class("Saw")
    assert (site.asked, user.notice("context")) == (["/terms"], None)


def test_a_context_is_located_at_the_second_try(user, tmp_path):
    user.start(None, saws(tmp_path, "https://contexts.invalid/"))
    user.will_choose(written(tmp_path / "wrong.json", "{}"))
    user.take_up("context", "Locate…")
    assert "not a JSON-LD context" in user.notice()
    user.will_choose(written(tmp_path / "right.json", CONTEXT))
    user.take_up("context", "Locate…")
    user.select_class("Saw")
    assert user.notice() is user.notice("context") is None


def test_a_base_in_the_data_options_joins_the_files(user, tmp_path):
    paths = [written(tmp_path / name, f"<#s> a <{E}Saw> .") for name in ("a.ttl", "b.ttl")]
    user.start(None, *paths)
    assert "Data options" in user.notice("warnings")

    def fill_in():
        dialog = user.dialog
        QTest.keyClicks(dialog.base, E)
        click(dialog.apply_button)

    QTimer.singleShot(0, fill_in)
    user.pick("data options")
    assert user.notice("warnings") is None
    assert user.session.workspace.source.base == E
