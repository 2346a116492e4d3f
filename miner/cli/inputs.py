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

Settings = TypeVar("Settings")


def defer_unused_imports() -> None:
    """Make the seldom used parts of numpy load at their first use, and not with scipy."""
    for name in _SELDOM_USED:
        whole = f"numpy.{name}"
        if whole not in sys.modules and (spec := util.find_spec(whole)) and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            sys.modules[whole] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


def tolerance_of(options: Namespace) -> Tolerance:
    return Tolerance(options.error_rate, options.alpha)


def settings_of(kind: type[Settings], options: Namespace, **values: Any) -> Settings:
    """Build a method's settings from the options.

    Each field is among the `values`, or is the option of its name, or keeps its default.
    """
    given = vars(options) | values
    names = (field.name for field in fields(kind))  # type: ignore[arg-type]
    return kind(**{name: given[name] for name in names if name in given})


def workspace_of(
    options: Namespace, job: Job, *other_inputs: Path, outputs: Sequence[Path] = ()
) -> Workspace:
    """Open the ontology and the data. Bad options are refused before that slow work.

    No file to write, among the options or in `outputs`, may be an input or in `other_inputs`.
    """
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
    if source.is_endpoint:
        if signs_in:
            _sign_in(source.locations[0], options)
        if source.base:
            job.warn("--base applies to files only, and the data is at an endpoint.")
    elif signs_in or options.way != DataSource.way:
        job.warn(
            "--header, --way, --verify and --auth apply to endpoints only, "
            "and the data is in files."
        )
    inputs = [*source.paths, *filter(None, [options.ontology]), *other_inputs]
    inputs += given_places(source.contexts).values()
    _check_outputs(options, outputs, inputs)
    defer_unused_imports()
    return open_workspace(options.ontology, source, job).with_own(options.own)


def _sign_in(address: str, options: Namespace) -> None:
    # These bring in HTTP and TLS.
    from miner.workflows.data.connections import Authentication
    from miner.workflows.data.credentials import sign_in_from_environment

    if any(":" in name for name in options.header):
        raise InputError("--header takes only a name; the value goes in AXIOMINE_HEADER_<NAME>")
    scheme = Authentication(options.auth or Authentication.NONE)
    sign_in_from_environment(address, scheme, options.header)


def _check_outputs(options: Namespace, others: Sequence[Path], inputs: Sequence[Path]) -> None:
    if options.output:
        check_output(options.output, inputs, Output.RUN)
    if report := getattr(options, "report", None):
        is_table = report.suffix.lower() == ".csv"
        check_output(report, inputs, Output.TABLE if is_table else Output.REPORT)
    for output in others:
        check_output(output, inputs)
