"""Which named graphs of the data are read."""

from collections.abc import Collection

from miner.model.terms import Term


class GraphFilter:
    """All graphs, if none is chosen."""

    def __init__(self, chosen: Collection[Term] = ()) -> None:
        self.chosen = frozenset(chosen)
        self.seen: set[Term] = set()

    def takes(self, graph: Term) -> bool:
        if not self.chosen:
            return True
        self.seen.add(graph)
        return graph in self.chosen
