from mcbench.solvers.matrix.asvt import Asvt
from scripts.regression import regress


def test_a_broken_solver_fails_the_regression_and_its_rival_does_not(data_dir, monkeypatch):
    sound = Asvt.iterate

    def thresholds_too_much(self, problem, start, rng):
        return sound(self, problem.at(2 * problem.lam), start, rng)

    monkeypatch.setenv("MCBENCH_DATA", str(data_dir))
    monkeypatch.setattr(Asvt, "iterate", thresholds_too_much)
    found, _ = regress("asvt-distances")
    assert any("test_relative_error is" in miss for miss in found)
    assert all(miss.startswith("asvt") for miss in found)
