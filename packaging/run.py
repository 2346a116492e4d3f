"""Runs Axiomine from a checkout, first installing whatever is missing.

python3 packaging/run.py [ARGUMENT]...           the application
python3 packaging/run.py --tests [ARGUMENT]...   the tests
python3 packaging/run.py --set-up                only the set-up for development
"""

import os
import subprocess
import sys

from environment import (
    ROOT,
    install_debian_packages,
    listed_packages,
    prepared_environment,
    unpack_owlapi,
)


def main(arguments: list[str]) -> int:
    develops = arguments[:1] in (["--tests"], ["--set-up"])
    install_debian_packages(listed_packages("window", *["tests"] * develops))
    extras = "dev" if develops else "reasoner"
    python = prepared_environment(ROOT / ".venv", ["--editable", f"{ROOT}[{extras}]"])
    if develops:
        unpack_owlapi(python, ROOT / ".venv" / "owlapi")
    if arguments[:1] == ["--set-up"]:
        return 0
    if develops:
        # One more than the cores, since the window's tests often wait for a timer.
        workers = f"--numprocesses={(os.cpu_count() or 1) + 1}"
        tests = [python, "-m", "pytest", workers, "--dist=loadfile", *arguments[1:]]
        return subprocess.call(tests, cwd=ROOT)
    command = [str(python), "-m", "desktop", *arguments]
    if os.name == "posix":  # so that Ctrl-C reaches the application alone
        os.execv(python, command)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
