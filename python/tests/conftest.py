import os
import subprocess
import sys
import warnings

import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(2024)


@pytest.fixture
def run_script(tmp_path):
    """Runs code in a new interpreter, so that a hang ends in a failure. Returns its output."""

    def run(code, *, cwd=tmp_path, **environment):
        script = tmp_path / "script.py"
        script.write_text(code, encoding="utf-8")
        done = subprocess.run(
            [sys.executable, script],
            cwd=cwd,
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
            timeout=180,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def rough():
    """For samples so rough that their error is over a tenth of their area."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*the estimated error is over a tenth")
        yield
