import numpy as np
import pytest
from click.testing import CliRunner

from mcbench.cli import main


@pytest.fixture
def low_rank():
    """A noisy matrix of rank 2, and a copy with holes."""

    def make(shape=(60, 15), hidden=0.25, noise=0.05):
        rng = np.random.default_rng(1)
        truth = rng.normal(size=(shape[0], 2)) @ rng.normal(size=(2, shape[1])) + noise * rng.normal(size=shape)
        return truth, np.where(rng.random(shape) < hidden, np.nan, truth)

    return make


@pytest.fixture
def run(tmp_path, monkeypatch):
    def invoke(command, code=0):
        result = CliRunner().invoke(main, command.split(), catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.output

    monkeypatch.chdir(tmp_path)
    return invoke
