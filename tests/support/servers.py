"""Real SPARQL servers on free loopback ports.

with oxigraph(folder) as server:
    server.load(triples)                  # into the default graph; or a file, or `graph=IRI`
    DataSource((server.address,))
"""

import gzip
import shutil
import socket
import subprocess
import sysconfig
import time
import urllib.request
import zipfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import pyoxigraph
import pytest

ROW_CAP = 1000
DATA_GRAPH = "urn:test:data"  # Virtuoso has no default graph of its own to load into

_START_SECONDS = 120
_JARS = Path("/usr/share/java")
_JENA_JARS = """
    jena-arq jena-base jena-core jena-iri commons-codec commons-compress commons-csv commons-io
    commons-lang3 dexx.collection gson guava httpclient httpcore jackson-annotations jackson-core
    jackson-databind jakarta.json-api jsonld-java protobuf slf4j-api thrift titanium-json-ld
"""
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_VIRTUOSO_SETTINGS = """\
[Database]
DatabaseFile = store.db
TransactionFile = store.trx
ErrorLogFile = store.log
LockFile = store.lock
xa_persistent_file = store.pxa
TempStorage = Scratch

[Scratch]
DatabaseFile = scratch.db
TransactionFile = scratch.trx

[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
DirsAllowed = .
CheckpointInterval = 0
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty_buffers}

[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerThreads = 8

[SPARQL]
ResultSetMaxRows = {row_cap}
"""


class GraphStore:
    def __init__(self, port):
        self._root = f"http://127.0.0.1:{port}"
        self.address = f"{self._root}/query"

    def load(self, data, graph=None):
        """Replaces the graph with triples, or with a Turtle or N-Triples file."""
        target = f"graph={quote(graph, safe='')}" if graph else "default"
        headers = {"Content-Type": "application/n-triples"}
        url = f"{self._root}/store?{target}"
        _DIRECT.open(urllib.request.Request(url, _ntriples(data), headers, method="PUT")).close()


class Virtuoso:
    def __init__(self, folder, sql_port, http_port):
        self.folder = folder
        self._sql_port = sql_port
        self.address = f"http://127.0.0.1:{http_port}/sparql"

    def load(self, data, graph=DATA_GRAPH):
        """Replaces the graph with triples, or with a Turtle or N-Triples file."""
        (self.folder / "data.nt").write_bytes(_ntriples(data))
        self.sql(
            f"SPARQL CLEAR SILENT GRAPH <{graph}>;"
            f"DB.DBA.TTLP(file_to_string_output('data.nt'), '', '{graph}');"
        )

    def load_in_bulk(self, name, graph=DATA_GRAPH):
        """From a large N-Triples file in the server's folder."""
        self.sql(f"ld_add('{name}', '{graph}'); rdf_loader_run(); checkpoint;")

    def sql(self, statements):
        # A new database's administrator is dba, with that password.
        command = [_isql(), f"127.0.0.1:{self._sql_port}", "dba", "dba", f"exec={statements}"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        if "*** Error" in done.stdout + done.stderr:
            raise RuntimeError(done.stdout + done.stderr)


@contextmanager
def oxigraph(folder):
    program = shutil.which("oxigraph", path=sysconfig.get_path("scripts")) or shutil.which(
        "oxigraph"
    )
    if not program:
        pytest.skip("the oxigraph server is not installed: pip install oxigraph")
    (port,) = free_ports(1)
    server = GraphStore(port)
    with _running([program, "serve", "--bind", f"127.0.0.1:{port}"], folder, server.address):
        yield server


@contextmanager
def jena(folder):
    if not (shutil.which("javac") and (_JARS / "jena-arq.jar").exists()):
        pytest.skip(
            "Jena is not installed: apt-get install libapache-jena-java default-jdk-headless"
        )
    with zipfile.ZipFile(_JARS / "jena-core.jar") as jar:  # Debian's looks for these elsewhere
        for name in jar.namelist():
            if "/ext/xerces/" in name and name.endswith(".properties"):
                copy = folder / name.partition("/ext/")[2]
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(jar.read(name))
    classes = ":".join([".", *(f"{_JARS / name}.jar" for name in _JENA_JARS.split())])
    (port,) = free_ports(1)
    server = GraphStore(port)
    quick = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dsun.net.httpserver.nodelay=true"]
    source = Path(__file__).with_name("JenaServer.java")
    with _running(["java", *quick, "-cp", classes, source, str(port)], folder, server.address):
        yield server


def virtuoso_is_installed():
    return bool(shutil.which("virtuoso-t") and _isql())


@contextmanager
def virtuoso(folder, buffers=10_000):
    """Cuts every reply at ROW_CAP rows. A buffer is 8 kB."""
    if not virtuoso_is_installed():
        pytest.skip("Virtuoso is not installed: apt-get install virtuoso-opensource-7-bin")
    sql_port, http_port = free_ports(2)
    settings = _VIRTUOSO_SETTINGS.format(
        sql_port=sql_port,
        http_port=http_port,
        buffers=buffers,
        dirty_buffers=buffers * 3 // 4,
        row_cap=ROW_CAP,
    )
    (folder / "virtuoso.ini").write_text(settings)
    server = Virtuoso(folder, sql_port, http_port)
    command = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
    with _running(command, folder, server.address):
        yield server


def free_ports(count):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [one.getsockname()[1] for one in sockets]
    for one in sockets:
        one.close()
    return ports


@contextmanager
def _running(command, folder, address):
    log = folder / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + _START_SECONDS
        while not _answers(address):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield
    finally:
        process.kill()
        process.wait()


def _answers(address):
    try:
        _DIRECT.open(f"{address}?query=ASK%7B%7D", timeout=5).close()
    except OSError:
        return False
    return True


def _isql():
    return shutil.which("isql-vt") or shutil.which("isql-v")


def _ntriples(data):
    if isinstance(data, Path):
        content = gzip.decompress(data.read_bytes()) if data.suffix == ".gz" else data.read_bytes()
        base = data.resolve().as_uri()
        quads = pyoxigraph.parse(content, pyoxigraph.RdfFormat.TURTLE, base_iri=base)
        data = (quad.triple for quad in quads)
    return "".join(
        f"{subject} {predicate} {value} .\n" for subject, predicate, value in data
    ).encode()
