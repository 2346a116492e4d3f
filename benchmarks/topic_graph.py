"""A graph of articles typed by the entities they mention, as large as the one in Felin's thesis.

Each article mentions a few entities that are popular everywhere and a few that belong to its own
subject, so some entities imply others without any hierarchy saying so.
"""

from pathlib import Path

import numpy as np

ARTICLES, ENTITIES = 20_912, 6_331
SUBJECTS, ENTITIES_OF_A_SUBJECT = 900, 25
POPULAR_MENTIONS, SUBJECT_MENTIONS = 8, 4
BASE = "http://example.org/"


def mentions(seed: int = 1, scale: int = 1) -> np.ndarray:
    """Distinct rows of article number and entity number."""
    random = np.random.default_rng(seed)
    count = ARTICLES * scale
    zipf = np.cumsum(np.arange(1, ENTITIES + 1) ** -1.05)
    popular = zipf.searchsorted(random.random((count, POPULAR_MENTIONS)) * zipf[-1])
    vocabularies = random.integers(ENTITIES, size=(SUBJECTS, ENTITIES_OF_A_SUBJECT))
    subject = random.integers(SUBJECTS, size=count)
    place = (random.geometric(1 / 4, (count, SUBJECT_MENTIONS)) - 1).clip(
        max=ENTITIES_OF_A_SUBJECT - 1
    )
    entities = np.concatenate([popular, vocabularies[subject[:, None], place]], axis=1)
    keys = np.unique(np.arange(count)[:, None] * ENTITIES + entities)
    return np.column_stack(divmod(keys, ENTITIES))


def write_topic_graph(path: Path, seed: int = 1, scale: int = 1) -> Path:
    typed = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
    with path.open("w", encoding="utf-8") as file:
        file.writelines(
            f"<{BASE}a{article}> {typed} <{BASE}Q{entity}> .\n"
            for article, entity in mentions(seed, scale).tolist()
        )
    return path
