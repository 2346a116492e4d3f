from tests.support.endpoints import jena, oxigraph, server, virtuoso
from tests.support.patience import no_hurry

__all__ = ["jena", "no_hurry", "oxigraph", "server", "virtuoso"]
