"""From the common options to an open workspace."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from importlib import util
from pathlib import Path
from typing import Any, TypeVar

import numpy

from miner.errors import InputError
from miner.files.contexts import given_places
from miner.files.outputs import Output
from miner.files.writing import check_output
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

# scipy touches every name in numpy as it loads, which imports these although nothing uses them.
_SELDOM_USED = ("f2py", "polynomial", "testing")


def defer_unused_imports() -> None:
    """Each is still there, and loads at its first use."""
    for name in _SELDOM_USED:
        whole = f"numpy.{name}"
        if whole not in sys.modules and (spec := util.find_spec(whole)) and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            sys.modules[whole] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


Settings = TypeVar("Settings")


def tolerance_of(options: Namespace) -> Tolerance:
    return Tolerance(options.error_rate, options.alpha)


def settings_of(kind: type[Settings], options: Namespace, **values: Any) -> Settings:
    """Each field is among the `values`, or is the option of its name, or keeps its default."""
    given = vars(options) | values
    names = (field.name for field in fields(kind))  # type: ignore[arg-type]
    return kind(**{name: given[name] for name in names if name in given})


def workspace_of(
    options: Namespace, job: Job, *other_inputs: Path, outputs: Sequence[Path] = ()
) -> Workspace:
    """Refuses bad options before the slow work of loading."""
    if not options.data and not options.ontology:
        raise InputError("give the data with --data, or an --ontology that holds it")
    tolerance_of(options)
    source = DataSource(
        tuple(options.data or [str(options.ontology)]),
        tuple(options.graph),
        options.type_property,
        options.subclass_property,
        options.asserted_only,
        options.way,
        options.time_cap,
        base=options.base,
        contexts=tuple(options.context),
    )
    signs_in = options.auth or options.header
    if signs_in and source.is_endpoint:
        from miner.workflows.data.connections import Authentication
        from miner.workflows.data.credentials import (
            sign_in_from_environment,  # brings in HTTP and TLS
        )

        if any(":" in name for name in options.header):
            raise InputError("--header takes only a name; the value goes in AXIOMINE_HEADER_<NAME>")
        scheme = Authentication(options.auth or Authentication.NONE)
        sign_in_from_environment(source.locations[0], scheme, options.header)
    if not source.is_endpoint and (signs_in or options.way != DataSource.way):
        job.warn(
            "--header, --way, --verify and --auth apply to endpoints only, "
            "and the data is in files."
        )
    if source.is_endpoint and source.base:
        job.warn("--base applies to files only, and the data is at an endpoint.")
    inputs = [*source.paths, *filter(None, [options.ontology]), *other_inputs]
    inputs += given_places(source.contexts).values()
    report = getattr(options, "report", None)
    is_table = report and report.suffix.lower() == ".csv"
    kinds = [(options.output, Output.RUN), (report, Output.TABLE if is_table else Output.REPORT)]
    for output, kind in [*kinds, *((one, None) for one in outputs)]:
        if output:
            check_output(output, inputs, kind)
    defer_unused_imports()
    return open_workspace(options.ontology, source, job).with_own(options.own)
