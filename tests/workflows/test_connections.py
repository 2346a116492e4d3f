"""Saved endpoints, their secrets, and the dialog."""

import os
import shutil
from pathlib import Path

import keyring
import keyring.backends.fail
import pytest
from keyring.backend import KeyringBackend
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktop.connections.dialog import ConnectionsDialog
from miner.errors import InputError
from miner.graph.endpoint.reply_cache import REPLY_CACHE
from miner.model.vocabulary import RDF
from miner.workflows.data import credentials
from miner.workflows.data.connections import (
    PRESETS,
    Authentication,
    Connection,
    connections_file,
    load_connections,
    save_connections,
)
from miner.workflows.data.sources import DataSource, Way
from tests.support.commands import axiomine
from tests.support.endpoints import opened, served
from tests.support.graphs import EX
from tests.support.stand_in import stand_in
from tests.support.window import click, wait_until

TRIPLES = [(EX.a, RDF.type, EX.A), (EX.a, EX.p, EX.b)]


class MemoryKeyring(KeyringBackend):
    priority = 0.5

    def __init__(self):
        super().__init__()
        self.secrets = {}

    def get_password(self, service, username):
        return self.secrets.get((service, username))

    def set_password(self, service, username, password):
        self.secrets[service, username] = password

    def delete_password(self, service, username):
        del self.secrets[service, username]


@pytest.fixture(autouse=True)
def secrets(monkeypatch):
    before, memory = keyring.get_keyring(), MemoryKeyring()
    keyring.set_keyring(memory)
    monkeypatch.setattr(credentials, "_signed_in", {})
    monkeypatch.setattr(credentials, "_typed_secrets", {})
    yield memory.secrets
    keyring.set_keyring(before)


@pytest.fixture
def guarded():
    with stand_in(TRIPLES) as server:
        allowed = ("Bearer s3cret", "Basic YW5uOnMzY3JldA==")
        server.fault = lambda request, to: (
            request.headers["Authorization"] not in allowed and to.reply(401)
        )
        yield server


@pytest.fixture
def new_dialog(qtbot):
    def shown():
        dialog = ConnectionsDialog()
        qtbot.addWidget(dialog)
        dialog.show()
        return dialog

    return shown


def report_of_test(dialog):
    click(dialog.test_button)
    wait_until(lambda: dialog.jobs.idle)
    return dialog.report.text()


def write_store(content):
    connections_file().parent.mkdir(exist_ok=True)
    connections_file().write_text(content)


def test_the_first_format_still_opens():
    write_store("")
    shutil.copy(Path(__file__).with_name("endpoints-format-1.json"), connections_file())
    [stored] = load_connections()
    assert (stored.name, stored.authentication, stored.user) == ("Company store", "basic", "ann")
    assert stored.source() == DataSource(
        ("https://example.org/sparql",),
        ("urn:example:products",),
        "wdt:P31",
        "wdt:P279",
        True,
        "server",
        90,
    )
    save_connections([stored])
    assert load_connections() == [stored]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "damaged"),
        ("[]", "damaged"),
        ('{"format": 2}', "newer"),
        ('{"format": 1, "endpoints": [{"name": "x", "graphs": "urn:g"}]}', '"graphs"'),
        ('{"format": 1, "endpoints": [{"name": "x", "way": "fly"}]}', "fly"),
    ],
)
def test_a_store_that_cannot_be_read_says_why_and_is_left_alone(content, message, new_dialog):
    write_store(content)
    with pytest.raises(InputError, match=message):
        load_connections()
    dialog = new_dialog()
    assert "will not be saved" in dialog.report.text()
    click(dialog.save_button)
    assert connections_file().read_text() == content


@pytest.mark.parametrize(
    ("kind", "variables"),
    [
        ("bearer", {"AXIOMINE_TOKEN": "s3cret"}),
        ("basic", {"AXIOMINE_USER": "ann", "AXIOMINE_PASSWORD": "s3cret"}),
    ],
)
def test_secrets_of_the_environment_are_sent_only_when_asked_for(
    guarded, monkeypatch, tmp_path, kind, variables
):
    command = ["mine", "--class=A", "--data", guarded.address, "-o", tmp_path / "run.json"]
    assert "AXIOMINE_" in axiomine(*command, "--auth", kind).err
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert "check the authentication" in axiomine(*command).err
    assert axiomine(*command, "--auth", kind).status == 0
    assert "s3cret" not in (tmp_path / "run.json").read_text()


def test_a_password_in_the_address_is_refused_without_being_repeated(guarded):
    result = axiomine("survey", "--data", guarded.address.replace("//", "//ann:s3cret@"))
    assert result.status == 2 and "--auth basic" in result.err and "s3cret" not in result.err
    assert not guarded.requests


def test_an_endpoint_is_set_up_tested_and_remembered(guarded, new_dialog, secrets, home):
    dialog = new_dialog()
    assert [dialog.names.item(at).text() for at in range(2)] == ["DBpedia", "Wikidata"]
    form = dialog.form
    QTest.keyClicks(form.name, "Ours")
    QTest.keyClicks(form.address, guarded.address)
    assert not guarded.requests and not form.secret.isVisible()
    assert "check the authentication" in report_of_test(dialog)
    QTest.keyClick(form.authentication, Qt.Key.Key_Down)
    QTest.keyClicks(form.user, "ann")
    QTest.keyClicks(form.secret, "s3cret")
    assert report_of_test(dialog).startswith("2 triples, 0 named graphs. No row cap")
    QTest.keyClick(form.way, Qt.Key.Key_End)
    click(dialog.connect_button)

    assert dialog.source() == DataSource((guarded.address,), way="server")
    ours = Connection(
        "Ours", guarded.address, way=Way.SERVER, authentication=Authentication.BASIC, user="ann"
    )
    assert load_connections() == [ours, *PRESETS]
    assert not any(b"s3cret" in path.read_bytes() for path in home.rglob("*") if path.is_file())
    credentials._typed_secrets.clear()  # as after a restart
    assert opened(dialog.source()).description.endswith("(counted on the server)")

    again = new_dialog()
    assert again.form.connection() == ours and not again.form.secret.text()
    click(again.remove_button)
    click(again.save_button)
    assert load_connections() == list(PRESETS) and not secrets


def test_headers_and_a_key_in_the_address_go_to_the_keyring(new_dialog, secrets, home):
    with stand_in(TRIPLES) as server:
        server.fault = lambda request, to: (
            (request.headers["X-Key"], request.parameters.get("apikey")) != ("h: 3ad", ["k3y"])
            and to.reply(403)
        )
        dialog = new_dialog()
        QTest.keyClicks(dialog.address, f"{server.address}?apikey=k3y&db=1")
        QTest.keyClicks(dialog.form.headers, "X-Key: h: 3ad")
        QTest.keyClicks(dialog.form.contact, "ann@example.org")
        click(dialog.connect_button)
        stored = connections_file().read_text()
        assert "k3y" not in stored and "3ad" not in stored
        assert os.name != "posix" or not connections_file().stat().st_mode & 0o077
        credentials._typed_secrets.clear()  # as after a restart
        assert len(opened(DataSource((f"{server.address}?db=1",))).graph) == 2  # as in a project
        again = new_dialog()
        assert report_of_test(again).startswith("2 triples")
    assert all("(ann@example.org;" in one.headers["User-Agent"] for one in server.requests)
    click(again.remove_button)
    click(again.save_button)
    assert not secrets


def test_a_header_without_a_name_is_neither_stored_nor_repeated(new_dialog):
    dialog = new_dialog()
    QTest.keyClicks(dialog.address, "http://127.0.0.1:1/sparql")
    QTest.keyClicks(dialog.form.headers, "s3cret")
    click(dialog.save_button)
    assert "needs a name" in dialog.report.text() and not connections_file().exists()


def test_a_keyring_that_fails_says_so_once(guarded, new_dialog):
    keyring.set_keyring(keyring.backends.fail.Keyring())
    dialog = new_dialog()
    QTest.keyClicks(dialog.address, guarded.address)
    QTest.keyClick(dialog.form.authentication, Qt.Key.Key_End)
    QTest.keyClicks(dialog.form.secret, "s3cret")
    click(dialog.connect_button)
    assert dialog.isVisible() and "keyring did not store" in dialog.report.text()
    click(dialog.connect_button)
    assert not dialog.isVisible() and len(opened(dialog.source()).graph) == 2


def test_a_header_from_the_environment(guarded, monkeypatch):
    command = ["mine", "--class=A", "--data", guarded.address, "--header"]
    assert "AXIOMINE_HEADER_AUTHORIZATION" in axiomine(*command, "Authorization").err
    assert "s3cret" not in axiomine(*command, "Authorization: Bearer s3cret").err
    monkeypatch.setenv("AXIOMINE_HEADER_AUTHORIZATION", "Bearer s3cret")
    assert axiomine(*command, "Authorization").status == 0


def test_virtuoso_s_protected_endpoint_takes_digest(virtuoso, monkeypatch):
    [graph] = served(virtuoso, TRIPLES).graphs
    virtuoso.sql("DB.DBA.USER_CREATE('ann', 's3cret'); GRANT SPARQL_SELECT TO \"ann\";")
    command = ["mine", "--class=A", "--data", f"{virtuoso.address}-auth", "--graph", graph]
    monkeypatch.setenv("AXIOMINE_USER", "ann")
    assert "must be Digest" in axiomine(*command).err
    monkeypatch.setenv("AXIOMINE_PASSWORD", "wrong")
    assert "check the authentication" in axiomine(*command, "--auth=digest").err
    monkeypatch.setenv("AXIOMINE_PASSWORD", "s3cret")
    assert "1 of 1" in axiomine(*command, "--auth=digest", "--way=server").out


def test_graphs_found_by_a_test_can_be_ticked(oxigraph, new_dialog):
    [graph] = served(oxigraph, TRIPLES).graphs
    dialog = new_dialog()
    QTest.keyClicks(dialog.address, oxigraph.address)
    assert "Tick the graphs" in report_of_test(dialog)
    found = dialog.form.graphs.found
    found.setCurrentItem(found.findItems(graph, Qt.MatchFlag.MatchExactly)[0])
    QTest.keyClick(found, Qt.Key.Key_Space)
    assert report_of_test(dialog).startswith("2 triples")
    click(dialog.connect_button)
    assert dialog.source().graphs == (graph,)


def test_a_test_can_be_stopped_and_a_bad_address_keeps_the_dialog_open(new_dialog):
    dialog = new_dialog()
    click(dialog.connect_button)
    assert dialog.isVisible() and "http://" in dialog.report.text()
    with stand_in() as server:
        server.fault = lambda _, handler: handler.hang()
        QTest.keyClicks(dialog.address, server.address)
        click(dialog.test_button)
        wait_until(lambda: server.requests)
        assert report_of_test(dialog) == "Stopped."


def test_the_log_shows_queries_and_the_cache_can_be_cleared(new_dialog):
    with stand_in(TRIPLES) as server:
        opened(DataSource((server.address,), way="sample"))
    dialog = new_dialog()
    dialog.tabs.setCurrentWidget(dialog.log)
    newest = dialog.log.table.topLevelItem(0)
    dialog.log.table.setCurrentItem(newest)
    assert newest.text(3) == server.address
    assert dialog.log.query.toPlainText().split() == server.requests[-1].query.split()
    assert len(REPLY_CACHE)
    click(dialog.log.clear_button)
    assert not len(REPLY_CACHE) and "0 replies cached" in dialog.log.summary.text()
