"""Models in format 3, with a part of every kind among them, predict what they did when they were saved.

All in format3/ was written from generated data when the format was new. Never write it again.
"""

from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from mcbench.cli import main


@pytest.mark.parametrize(
    ("expected", "arguments"),
    [
        ("table-out", "table.csv"),
        ("features-out", "pairs.csv --fold-in new.csv"),
        ("features-top", "users.csv --top 2"),
        ("exact-out", "pairs.csv --fold-in new.csv"),
        ("clicks-top", "users.csv --top 2"),
        ("series-out", "days.csv"),
        ("means-out", "pairs.csv"),
    ],
)
def test_the_command_predicts_the_same(tmp_path, monkeypatch, expected, arguments):
    monkeypatch.chdir(Path(__file__).with_name("format3"))
    command = ["predict", f"{expected.split('-')[0]}.model", *arguments.split(), "-o", str(tmp_path / "out.csv")]
    result = CliRunner().invoke(main, command, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out.csv"), pd.read_csv(f"{expected}.csv"), rtol=1e-4)
