"""`Names` is changed by one thread at the moment when another is in the middle of using it."""

from threading import Thread

from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import literal
from miner.model.vocabulary import RDFS
from miner.syntax.names import Kind, Names, Rendering
from tests.support.graphs import EX, PREFIXES


def in_another_thread(action):
    thread = Thread(target=action, daemon=True)
    thread.start()
    thread.join(30)
    assert not thread.is_alive(), "the other thread is waiting for a lock"


def label_of(term, text, language=None):
    return term, RDFS.label, literal(text, language=language)


class InterruptedDirectory:
    """A directory that lets another thread act once, after the first label of a reply."""

    hierarchy, typing = Hierarchy(), Typing()

    def __init__(self, *labels):
        self.labels = list(labels)
        self.meanwhile = None

    def known_labels(self, term):
        reply = [triple for triple in self.labels if triple[0] == term]
        yield from reply[:1]
        if action := self.meanwhile:
            self.meanwhile = None
            in_another_thread(action)
        yield from reply[1:]


def test_entities_that_two_threads_add_at_once_are_all_kept():
    names = Names(PREFIXES)

    def slow_classes():
        in_another_thread(lambda: names.add_entities(Kind.CLASS, [EX.B]))
        yield EX.A

    names.add_entities(Kind.CLASS, slow_classes())
    assert names.entities(Kind.CLASS) == {EX.A, EX.B}


def test_a_class_added_while_a_label_is_made_is_told_apart_and_found():
    for use in (lambda names: names.label(EX.Q3), lambda names: names.matches("bank")):
        directory = InterruptedDirectory(label_of(EX.Q3, "bank"), label_of(EX.Q4, "bank"))
        names = Names(PREFIXES, "en", directory)
        names.add_entities(Kind.CLASS, [EX.Q3])
        directory.meanwhile = lambda names=names: names.add_entities(Kind.CLASS, [EX.Q4])
        use(names)
        assert [names.label(EX.Q3), names.label(EX.Q4)] == ["bank (Q3)", "bank (Q4)"]
        assert names.matches("bank") == [EX.Q3, EX.Q4]


def test_a_label_fetched_while_the_term_is_named_is_shown_next_time():
    directory = InterruptedDirectory()
    names = Names(PREFIXES, "en", directory)

    def fetch():
        directory.labels.append(label_of(EX.Q90, "Paris"))
        names.forget_shown([EX.Q90])

    directory.meanwhile = fetch
    names.label(EX.Q90)
    assert names.label(EX.Q90) == "Paris"


def test_no_thread_chooses_among_half_of_the_labels():
    directory = InterruptedDirectory(label_of(EX.Q1, "city", "en"), label_of(EX.Q1, "ville", "fr"))
    names, shown = Names(PREFIXES, "fr", directory), []
    directory.meanwhile = lambda: shown.append(names.label(EX.Q1))
    shown.append(names.label(EX.Q1))
    assert shown == ["ville", "ville"]


def test_what_a_worker_adds_reaches_the_rendering_that_the_window_has_since_chosen():
    of_worker = Names(PREFIXES, "en")
    of_window = of_worker.shown_as(Rendering.LOCAL_NAME, "en")
    assert of_window.matches("City") == []
    of_worker.add_entities(Kind.CLASS, [EX.City])
    assert of_window.matches("City") == [EX.City]
