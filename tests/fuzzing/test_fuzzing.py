import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="the caps on time and memory are Linux's")
def test_every_parser_answers_a_mutated_sample_with_a_result_or_a_clear_error(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "tests.fuzzing.fuzz", "30"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"TMPDIR": str(tmp_path), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
