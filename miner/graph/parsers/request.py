"""What every parser is told about the text that it reads."""

from dataclasses import dataclass, field

from miner.files.sniffing import Syntax
from miner.graph.parsers.graph_filter import GraphFilter
from miner.jobs import Job


@dataclass(frozen=True)
class ParseRequest:
    syntax: Syntax
    source: object  # names the text in errors
    base: str
    job: Job
    graphs: GraphFilter = field(default_factory=GraphFilter)
    prefixes: dict[str, str] = field(default_factory=dict)  # filled by the parser
