from tests.support.endpoints import oxigraph, server, virtuoso

__all__ = ["oxigraph", "server", "virtuoso"]
