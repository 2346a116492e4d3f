"""Which terms are the user's to define, and which she only borrows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from urllib.parse import urlsplit

from miner.model.terms import Term, Triple, address_of, is_iri, namespace_of
from miner.model.vocabulary import RDF, is_reserved
from miner.ontology.ontology import Ontology

# Sites that host many publishers, each under a path of its own.
_SHARED_SITES = {"purl.org", "w3id.org", "obolibrary.org", "github.com", "githubusercontent.com"}
_SECOND_LEVELS = {"ac", "co", "com", "edu", "github", "gov", "org"}
_PLACEHOLDERS = re.compile(r"(example\.\w+|\w+\.(example|test|invalid)|localhost|)$")
# The publishers of vocabularies that are made for everyone's use.
_WELL_KNOWN = frozenset(
    {
        *("w3.org", "xmlns.com", "schema.org", "rdfs.org", "creativecommons.org", "ogp.me"),
        *("wikidata.org", "wikiba.se", "geonames.org", "opengis.net", "loc.gov", "getty.edu"),
        *("europa.eu", "spdx.org", "qudt.org", "brickschema.org", "etsi.org", "usefulinc.com"),
        *("cidoc-crm.org", "erlangen-crm.org", "iflastandards.info", "geneontology.org"),
        *(f"purl.org/{name}" for name in ("dc", "vocab", "ontology", "goodrelations", "pav")),
        *(f"purl.org/{name}" for name in ("linked-data", "spar", "net", "vocommons")),
    }
)


class Ownership:
    """A judge of whether a term or namespace is the user's own, by her word or else by a guess."""

    def __init__(
        self,
        ontology: Ontology,
        instances: Iterable[Term] = (),
        chosen: Sequence[str] = (),
        borrowed: Sequence[str] = (),
    ) -> None:
        """Set what to judge by. `chosen` and `borrowed` namespaces replace the guess.

        `instances` are some of the data's. Without an ontology they show who made the data.
        """
        self._ontology = ontology
        self._instances = instances
        self._chosen = dict.fromkeys(borrowed, False) | dict.fromkeys(chosen, True)
        self._verdicts: dict[str, bool] = {}

    def owns(self, term: Term) -> bool:
        if is_reserved(term) or self.is_left_to_a_missing_import(term):
            return False
        if self._chosen:
            return self._is_chosen(address_of(term))
        return term not in self._imported and self.owns_namespace(namespace_of(term))

    def owns_namespace(self, namespace: str) -> bool:
        if self._chosen:
            return self._is_chosen(namespace)
        if namespace not in self._verdicts:
            self._verdicts[namespace] = self._seems_own(namespace)
        return self._verdicts[namespace]

    def is_left_to_a_missing_import(self, term: Term) -> bool:
        """Tell whether an import is missing and no open file declares the term."""
        return bool(self._ontology.missing_imports) and term not in self._declared

    def _is_chosen(self, address: str) -> bool:
        """Tell whether the user calls the address hers. The longest fitting namespace decides."""
        longest = max(filter(address.startswith, self._chosen), key=len, default="")
        return self._chosen.get(longest, False)

    def _seems_own(self, namespace: str) -> bool:
        """Guess whether the namespace is hers, from the ontology or else from who publishes it."""
        if self._of_the_ontology:
            return namespace in self._of_the_ontology or self._is_named_by_its_iri(namespace)
        publisher = _publisher(namespace)
        if self._is_named_by_its_iri(namespace) or _PLACEHOLDERS.match(publisher):
            return True
        return publisher not in _WELL_KNOWN and (not self._makers or publisher in self._makers)

    def _is_named_by_its_iri(self, namespace: str) -> bool:
        iri = self._ontology.iri
        return iri is not None and namespace.rstrip("/#") == address_of(iri).rstrip("/#")

    @cached_property
    def _of_the_ontology(self) -> set[str]:
        """The namespace that its own file declares most terms in, and those of that publisher."""
        ontology = self._ontology
        home = _publisher(address_of(ontology.iri)) if ontology.iri else None
        sizes = self._namespace_sizes(home)
        if not sizes:
            return set()

        def likelihood(namespace: str) -> tuple[bool, bool, int, str]:
            is_at_home = _publisher(namespace) == home
            return self._is_named_by_its_iri(namespace), is_at_home, sizes[namespace], namespace

        main = max(sizes, key=likelihood)
        publisher = _publisher(main)
        if publisher in _WELL_KNOWN or publisher.endswith("/obo"):  # which many ontologies share
            return {main}
        return {namespace for namespace in sizes if _publisher(namespace) == publisher}

    def _namespace_sizes(self, home: str | None) -> dict[str, int]:
        """Count the terms that only the ontology's own file declares, by namespace.

        The namespaces of imports are left out, and those of well-known publishers except `home`.
        """
        ontology = self._ontology
        terms = filter(is_iri, self._declared_here & ontology.entities)
        imports = [file.iri for file in ontology.files[1:] if file.path != ontology.companion]
        imports += [missing.iri for missing in ontology.missing_imports]
        foreign = {address_of(imported).rstrip("/#") for imported in imports if imported}
        counts = Counter(map(namespace_of, set(terms) - self._declared_elsewhere))
        return {
            namespace: count
            for namespace, count in counts.items()
            if namespace.rstrip("/#") not in foreign
            and (_publisher(namespace) == home or _publisher(namespace) not in _WELL_KNOWN)
        }

    @cached_property
    def _makers(self) -> set[str]:
        """The publishers of the data's instances."""
        return {_publisher(address_of(node)) for node in self._instances if is_iri(node)}

    @cached_property
    def _imported(self) -> frozenset[Term]:
        """The terms that only an import declares, even in a namespace shared with the ontology."""
        return self._declared_elsewhere - self._declared_here

    @cached_property
    def _declared(self) -> frozenset[Term]:
        return self._declared_here | self._declared_elsewhere

    @cached_property
    def _declared_here(self) -> frozenset[Term]:
        files = self._ontology.files
        return _typed_subjects(files[0].outline if files else ())

    @cached_property
    def _declared_elsewhere(self) -> frozenset[Term]:
        files = (file for file in self._ontology.files[1:] if file.path != self._ontology.companion)
        return _typed_subjects(triple for file in files for triple in file.outline)


def _typed_subjects(triples: Iterable[Triple]) -> frozenset[Term]:
    kind = RDF.type
    return frozenset(subject for subject, predicate, _ in triples if predicate == kind)


def _publisher(address: str) -> str:
    """Return the site that mints such IRIs, or "" for an address that is not on the web."""
    try:
        parts = urlsplit(address)
        labels = (parts.hostname or address).split(".")
    except ValueError:
        return address
    if parts.scheme not in ("http", "https"):
        return ""
    # As in bbc.co.uk and someone.github.io, where the last two labels name no one.
    is_suffix = len(labels) > 2 and len(labels[-1]) == 2 and labels[-2] in _SECOND_LEVELS
    site = ".".join(labels[-3 if is_suffix else -2 :])
    folder = parts.path.lstrip("/").partition("/")[0].lower()
    return f"{site}/{folder}" if site in _SHARED_SITES else site
