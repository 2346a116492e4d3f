"""The options that every counting subcommand takes."""

from argparse import ArgumentParser, ArgumentTypeError, _ActionsContainer
from pathlib import Path

from miner.model.candidates import SURE, Tolerance


def add_data_options(parser: ArgumentParser) -> None:
    """Add the three groups of options that choose the data and say what to do with results."""
    _add_source_options(parser)
    _add_endpoint_options(parser)
    _add_result_options(parser)


def _add_source_options(parser: ArgumentParser) -> None:
    data = parser.add_argument_group("data")
    data.add_argument(
        "--data",
        action="append",
        default=[],
        metavar="SOURCE",
        help="a file, a folder or an endpoint URL; repeatable for files",
    )
    data.add_argument(
        "--ontology", type=Path, metavar="FILE", help="also the data, when --data is left out"
    )
    data.add_argument(
        "--graph", action="append", default=[], metavar="IRI", help="use only this named graph"
    )
    data.add_argument(
        "--base", default="", metavar="IRI", help="for relative IRIs in every data file"
    )
    add_context_option(data)
    data.add_argument("--type-property", default="", metavar="IRI", help="default: rdf:type")
    data.add_argument(
        "--subclass-property", default="", metavar="IRI", help="default: rdfs:subClassOf"
    )
    data.add_argument(
        "--asserted-only", action="store_true", help="do not count the instances of subclasses"
    )
    data.add_argument(
        "--own",
        action="append",
        default=[],
        metavar="NAMESPACE",
        help="recommend axioms about its terms; repeatable (default: the ontology's namespace)",
    )


def _add_endpoint_options(parser: ArgumentParser) -> None:
    endpoint = parser.add_argument_group("endpoint")
    ways = endpoint.add_mutually_exclusive_group()
    ways.add_argument(
        "--way",
        choices=["auto", "download", "sample", "server"],
        default="auto",
        help="download the graph, count on samples, or count on the server (default: by its size)",
    )
    ways.add_argument(
        "--verify",
        dest="way",
        action="store_const",
        const="server",
        help="count on the whole graph what is found on a sample; the same as --way server",
    )
    endpoint.add_argument(
        "--time-cap",
        type=natural,
        default=30,
        metavar="SECONDS",
        help="the server's time for one candidate (default: 30)",
    )
    endpoint.add_argument(
        "--auth",
        choices=["basic", "digest", "bearer"],
        help="send AXIOMINE_USER and AXIOMINE_PASSWORD, or AXIOMINE_TOKEN, from the environment",
    )
    endpoint.add_argument(
        "--header",
        action="append",
        default=[],
        metavar="NAME",
        help="send this header; the value of X-Key is in AXIOMINE_HEADER_X_KEY; repeatable",
    )


def _add_result_options(parser: ArgumentParser) -> None:
    results, tolerance = parser.add_argument_group("results"), Tolerance()
    results.add_argument(
        "--error-rate",
        type=float,
        default=tolerance.error_rate,
        metavar="P",
        help="the share of violations to tolerate (default: %(default)s)",
    )
    results.add_argument(
        "--alpha",
        type=float,
        default=tolerance.alpha,
        metavar="A",
        help="significance level (default: %(default)s)",
    )
    results.add_argument("--seed", type=natural, default=0, metavar="N", help="default: 0")
    results.add_argument(
        "-o", "--output", type=Path, metavar="RUN.json", help="write a run file, not a table"
    )


def add_context_option(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--context",
        action="append",
        default=[],
        metavar="URL=FILE",
        help="a JSON-LD context on disk; repeatable",
    )


def add_detail_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--forms", action="store_true", help="unfold each row to its axioms and shapes"
    )
    parser.add_argument(
        "--all", action="store_true", help="also show the candidates that are not recommended"
    )
    add_sure_option(parser)


def add_sure_option(parser: _ActionsContainer) -> None:
    parser.add_argument(
        "--sure",
        action="store_true",
        help=f"only the recommended candidates with a confidence of {SURE} or more",
    )


def add_ignore_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="REGEX",
        help="leave out predicates whose IRI matches; repeatable",
    )


def natural(text: str) -> int:
    """Parse a whole number from 0 up, as the type of an option."""
    if not text.isdecimal():
        raise ArgumentTypeError(f"'{text}' is not a whole number from 0 up")
    return int(text)
