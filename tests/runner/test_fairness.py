"""What selects a race's lambda, and what a run says about it."""

import json
from pathlib import Path

ONCE = "--set", "repeats=1"


def races(project, *arguments, out):
    done = project.run(*ONCE, *arguments, out=out)
    summary = project.summary(out)
    return summary[summary.phase == "race"].set_index("solver").sort_index(), done.output


def test_the_order_of_the_list_decides_nothing(project):
    loose = "{name: soft-impute, stop: {max_iter: 1}}"
    first, _ = races(project, "--set", f"solvers=[{loose}, softimpute-als]", out="a")
    second, _ = races(project, "--set", f"solvers=[softimpute-als, {loose}]", out="b")
    columns = ["lambda", "chosen_by", "test_rmse"]
    assert first[columns].equals(second[columns])
    assert list(project.summary("b").solver.unique()) == ["softimpute-als", "soft-impute"]


def test_a_path_that_ran_out_of_time_chooses_for_no_other(project):
    hurried = "{name: ais-impute, stop: {max_seconds: 1e-9}}"
    both, said = races(project, "--set", f"solvers=[{hurried}, soft-impute]", out="a")
    alone, _ = races(project, "--set", "solvers=[soft-impute]", out="b")
    assert set(both.chosen_by) == {"soft-impute"}
    assert set(both["lambda"]) == set(alone["lambda"])
    assert "a path of ais-impute ran out of time" in said


def test_a_grid_goes_on_past_its_edge(project):
    noisy = "dataset={loader: synthetic, size: 40, rank: 2, noise: 0.3, fraction: 0.6}"
    short = "--set", noisy, "--set", "solvers=[certified-als]", "--set", "lambdas.fractions=[0.8, 0.4]"
    extended, _ = races(project, *short, "--set", "lambdas.extend=true", out="a")
    listed, _ = races(project, *short, "--set", f"lambdas.fractions={[0.8 / 2**k for k in range(9)]}", out="b")
    assert extended["lambda"].item() == listed["lambda"].item() < 0.4 * listed.lambda_max.item()


def test_a_solve_of_the_path_may_end_when_validation_has_settled(project):
    tight = "--set", "solvers=[soft-impute]", "--set", "stop={gap: 1e-9}"
    race, _ = races(project, *tight, "--set", "lambdas.settle=0.01", out="results")
    traces = project.traces()
    for _, errors in traces[traces.phase == "path"].groupby("lambda").valid_rmse:
        changes = (errors.diff().abs() / errors).iloc[2:]
        assert changes.iloc[-1] <= 0.01 and (changes.iloc[:-1] > 0.01).all()
    assert race.gap.item() <= 1e-9


def test_test_entries_with_an_unseen_id_are_counted(project):
    Path("test.csv").write_text("u0,i99,1\nu99,i0,2\nu98,i98,2\nu19,i14,3\n")
    Path("t.csv").write_text("".join(Path("t.csv").read_text().splitlines(keepends=True)[:-1]))
    race, said = races(project, "--set", "dataset={loader: table, train: t.csv, test: test.csv}", out="results")
    assert set(race.unseen_test) == {3}
    assert "3 test entries have an id that training lacks" in said
    assert json.loads(Path("results/tiny/status.json").read_text())["rows"] == len(project.summary())
