"""What must hold of any diagram, told from its geometry."""

from itertools import combinations


def overlaps(diagram):
    """The pairs of boxes and labels that overlap, and those that leave the picture."""
    areas = [(box.head.text, box.rect) for box in diagram.boxes]
    areas += [(spot.text, spot.rect) for arrow in diagram.arrows for spot in arrow.labels]
    found = [(a, b) for (a, one), (b, other) in combinations(areas, 2) if _meet(one, other)]
    return found + [
        (text, "the edge")
        for text, (x, y, width, height) in areas
        if min(x, y, diagram.width - x - width, diagram.height - y - height) < -2
    ]


def _meet(one, other):
    across = min(one.x + one.width, other.x + other.width) - max(one.x, other.x)
    down = min(one.y + one.height, other.y + other.height) - max(one.y, other.y)
    return min(across, down) > 0.01
