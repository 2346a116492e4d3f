"""Orders, of which those that contain a frozen item ship by a cooled vehicle."""

from tests.support.reviewing import many

RULE = "Order and (contains some Frozen) SubClassOf shipsBy some Cooled"
KINDS = """:Order a owl:Class . :Item a owl:Class . :Vehicle a owl:Class .
:contains a owl:ObjectProperty . :shipsBy a owl:ObjectProperty .
:Frozen a owl:Class ; rdfs:subClassOf :Item . :Dry a owl:Class ; rdfs:subClassOf :Item .
:Cooled a owl:Class ; rdfs:subClassOf :Vehicle . :Van a owl:Class ; rdfs:subClassOf :Vehicle .
"""


def orders(name, count, item, vehicle, kind="Order"):
    """Each with an item and a vehicle of its own."""
    return many(
        f":{name}# a :{kind} ; :contains :{name}i# ; :shipsBy :{name}v# . "
        f":{name}i# a :{item} . :{name}v# a :{vehicle} .",
        count,
    )


DRY = orders("d", 100, "Dry", "Van") + orders("e", 30, "Dry", "Cooled")
ORDERS = orders("f", 100, "Frozen", "Cooled") + DRY
