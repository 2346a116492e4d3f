"""Parameters that only some servers understand."""

import math
import re

from miner.graph.endpoint.transport import Reply

# RDF4J, GraphDB and AllegroGraph; Blazegraph; Stardog.
WITHOUT_INFERENCE = {"infer": "false", "includeInferred": "false", "reasoning": "false"}

# By signs in the address or the headers: how `timeout` is written for a number of seconds.
_TIMEOUTS = {
    "virtuoso": "{}000",
    "stardog": "{}000",
    "qlever": "{}s",
    "fuseki": "{}",
    "graphdb|rdf4j|/repositories/": "{}",
    r"blazegraph|/bigdata/|x-first-solution-millis|//query[\w-]*\.wikidata\.org/": "{}",
}


def timeout_form(address: str, reply: Reply) -> str:
    """Empty if the server is not known to take one. The units differ, so none is guessed."""
    signs = " ".join([reply.headers.get("Server", ""), *reply.headers, address]).lower()
    if b'"query-time-ms"' in reply.body[-200:]:
        signs += " qlever"
    return next((form for sign, form in _TIMEOUTS.items() if re.search(sign, signs)), "")


def timeout_parameter(form: str, seconds: float) -> dict[str, str]:
    """It ends after our own, since some servers then pass a partial answer off as whole."""
    return {"timeout": form.format(math.ceil(seconds) + 1)} if form else {}
