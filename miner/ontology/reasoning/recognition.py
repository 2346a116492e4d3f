"""The rules that put a concept together: finding the contexts in which it already holds."""

from miner.ontology.reasoning.concepts import BOTTOM, NO_ROLE, TOP, Concept, Form, Node, Role
from miner.ontology.reasoning.data_ranges import within
from miner.ontology.reasoning.derivations import Contexts
from miner.ontology.reasoning.roles import Reasons
from miner.ontology.reasoning.saturation import Saturation


class Recognition:
    """A finder of the contexts in which a compound concept holds because its parts do."""

    def __init__(self, saturation: Saturation) -> None:
        self._saturation = saturation
        self._holders = saturation.holders
        self._nodes = saturation.nodes
        self._stated = saturation.stated
        self._derive = saturation.facts.derive

    def settle(self) -> None:
        """Apply every rule until nothing more follows."""
        saturation = self._saturation
        saturation.propagate()
        while saturation.due:
            due = list(saturation.due)
            saturation.due.clear()
            for concept in due:
                self.recognise(concept)
            saturation.propagate()

    def recognise(self, concept: Concept) -> Contexts:
        """Derive the concept wherever its parts show that it holds, and return where it holds."""
        node = self._nodes[concept]
        match node.form:
            case Form.ATOM | Form.SELF:
                return self._holders[concept]
            case Form.AND:
                everywhere = self._holders[TOP]
                for part in node.parts:
                    everywhere &= self.recognise(part)
                self._derive(concept, everywhere, node.parts)
            case Form.OR:
                for part in node.parts:
                    self._derive(concept, self.recognise(part), (part,))
            case Form.DATA:
                self._data_range(concept, node)
            case Form.NOT:
                self._negation(concept, node.parts[0])
            case Form.MIN:
                self._at_least(concept, node)
            case Form.ALL:
                self._only(concept, node)
            case Form.MAX:
                self._at_most(concept, node)
        return self._holders[concept]

    def _data_range(self, concept: Concept, node: Node) -> None:
        """Derive a data range wherever a narrower one holds."""
        for other in self._stated[Form.DATA, NO_ROLE]:
            narrow = self._nodes[other].source
            if narrow and node.source and within(narrow, node.source):
                self._derive(concept, self._holders[other], (other,))

    def _negation(self, concept: Concept, denied: Concept) -> None:
        """Derive `not denied` wherever something holds that a member of `denied` cannot be."""
        holders = self._holders
        member = self._saturation.context(denied, data=self._saturation.is_data(denied))
        self._saturation.propagate()
        if member & holders[BOTTOM]:
            self._derive(concept, holders[TOP], ((member, BOTTOM),))
        for negative in self._stated[Form.NOT, NO_ROLE]:
            positive = self._nodes[negative].parts[0]
            if member & holders[positive]:
                self._derive(concept, holders[negative], (negative, (member, positive)))
            if member & holders[negative]:
                self._derive(concept, holders[positive], (positive, (member, negative)))

    def _at_least(self, concept: Concept, node: Node) -> None:
        """Derive a minimum wherever a stated one demands as many values, all in the filler."""
        filler = node.parts[0]
        fitting = self.recognise(filler)
        transitivity = (
            self._saturation.roles.transitive.get(node.role) if node.number == 1 else None
        )
        for lower, why in self._saturation.roles.below(node.role).items():
            for some in self._stated[Form.MIN, lower]:
                successor = self._saturation.successors[some]
                if successor & fitting and self._nodes[some].number >= node.number:
                    self._derive(concept, self._holders[some], (some, (successor, filler), *why))
                elif transitivity and successor & self._holders[concept]:
                    grounds = (some, (successor, concept), transitivity, *why)
                    self._derive(concept, self._holders[some], grounds)

    def _only(self, concept: Concept, node: Node) -> None:
        """Derive `only` wherever the role's range, or a stated `only`, lies within the filler."""
        role, filler, holders = node.role, node.parts[0], self._holders
        limits: list[tuple[Concept, Contexts, Reasons]] = [(TOP, self._value(role, TOP), ())]
        for upper, why in self._saturation.roles.above(role).items():
            for only in tuple(self._stated[Form.ALL, upper]):
                limits.append((only, self._value(role, self._nodes[only].parts[0]), why))
        self.recognise(filler)
        for limit, value, why in limits:
            if premise := self._fact(value, filler):
                self._derive(concept, holders[limit], (limit, premise, *why))

    def _at_most(self, concept: Concept, node: Node) -> None:
        """Derive a maximum wherever a stated one allows no more, among at least these values."""
        for upper, why in self._saturation.roles.above(node.role).items():
            for most in tuple(self._stated[Form.MAX, upper]):
                limit = self._nodes[most]
                if limit.number > node.number:
                    continue
                value = self._value(node.role, node.parts[0])
                # Its filler is watched. Recognising it from here could lead back to this concept.
                if premise := self._fact(value, limit.parts[0]):
                    self._derive(concept, self._holders[most], (most, premise, *why))

    def _value(self, role: Role, filler: Concept) -> Contexts:
        """Return the context of a value of the role in the filler, with all its consequences."""
        context = self._saturation.value_context(role, filler)
        self._saturation.propagate()
        return context

    def _fact(self, context: Contexts, wanted: Concept) -> tuple[Contexts, Concept] | None:
        """Return the premise that shows the concept to hold in the context, if it does."""
        for concept in (wanted, BOTTOM):
            if context & self._holders[concept]:
                return context, concept
        return None
