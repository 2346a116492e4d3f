"""Gives each parser mutations of its sample. It must answer with a result or a clear error.

python -m tests.fuzzing.fuzz ROUNDS [SEED [TARGET]...]

The inputs that fail are kept in a temporary folder, and named with their faults.
"""

import os
import random
import re
import resource
import signal
import sys
import tempfile
import traceback
from pathlib import Path

from miner.errors import AxiomineError
from tests.fuzzing.targets import TARGETS
from tests.support.rdf_files import written

SECONDS = 10  # of the processor, for an input that takes a hundredth of that
MEMORY = 2**30
_PIECES = [
    *(bytes([sign]) for sign in b"()<>\"'[]{}:;,.\\@^#&%!|=-_ \t\r\n\0\xff"),
    *(b"", b"<<(", b"-1", b"1e999", b"9" * 5000, b"null", b"[]", b"{}", b'""', b"_:", b"file:"),
    *(rb"\ud800", rb"\u0000", b"&#0;", "é\u2028\U0001f600".encode(), b"\xef\xbb\xbf"),
]
_WORD = re.compile(rb'"[^"\n]*"|<[^<>\s]*>|[\w:]+')


class TooSlow(BaseException):
    pass


def mutated(content, chance):
    for _ in range(chance.choice([1, 1, 2, 4])):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 1, 1, 3, 10, 60])
        words = list(_WORD.finditer(content[:20_000]))
        match chance.choice(["piece"] * 3 + ["word"] * 4 + ["line", "copy", "repeat", "cut"]):
            case "word" if words:  # which mostly keeps the syntax whole, and so gets further
                start, end = chance.choice(words).span()
                new = chance.choice(words)[0] if chance.random() < 0.7 else chance.choice(_PIECES)
            case "line":
                start, end = content.rfind(b"\n", 0, start) + 1, content.find(b"\n", start) + 1
                new = chance.choice([b"", chance.choice(content.split(b"\n")) + b"\n"])
            case "copy":
                new = content[chance.randrange(len(content) + 1) :][: chance.randrange(40)]
            case "repeat":  # for deep recursion, and for time that grows with the square
                new = content[start:end] or chance.choice(_PIECES)[:8] or b" "
                new *= 30_000 // len(new)
            case "cut":
                end, new = len(content), b""
            case _:
                new = chance.choice(_PIECES)
        content = content[:start] + new + content[max(start, end) :]
    return content


def fault_in(read, path):
    """None for a result, and "" for a clear error."""
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        read(path)
    except AxiomineError as error:
        return "" if str(error).strip() else "an error with no message"
    except BaseException as error:  # a panic in Rust is no Exception
        if isinstance(error, KeyboardInterrupt):
            raise
        place = traceback.extract_tb(error.__traceback__)[-2:]
        return f"{error!r:.150} at {[f'{Path(one.filename).name}:{one.lineno}' for one in place]}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return None


def faults(name, rounds, seed, folder):
    read, sample = TARGETS[name]
    path = written(folder / name / name, sample)
    if (fault := fault_in(read, path)) is not None:
        yield f"{name}: the sample itself is not read. {fault}"
    for number in range(rounds):
        content = mutated(sample.encode(), random.Random(f"{name} {seed} {number}"))
        if fault := fault_in(read, written(path, content)):
            yield f"{written(folder / 'failed' / f'{number}-{name}', content)}: {fault}"


def _too_slow(*_):
    raise TooSlow


def main(rounds, seed="0", *names):
    folder = Path(tempfile.mkdtemp(prefix="fuzz"))
    os.environ["AXIOMINE_HOME"] = str(folder / "home")
    signal.signal(signal.SIGPROF, _too_slow)
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    failed = False
    for name in names or TARGETS:
        for fault in faults(name, int(rounds), seed, folder):
            print(fault, flush=True)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
