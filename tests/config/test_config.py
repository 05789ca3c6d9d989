import pytest

from mcbench.config.experiment import load_experiment, shipped_configs
from mcbench.config.schema import grid
from mcbench.errors import InputError

BASE = "dataset: {loader: synthetic, size: 30}\nsolvers:\n  - soft-impute\n"


@pytest.fixture
def load(tmp_path):
    def read(text, *overrides, encoding="utf-8", quick=False):
        path = tmp_path / "mine.yaml"
        path.write_bytes(text.encode(encoding))
        return load_experiment(path, overrides, quick)

    return read


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("name", shipped_configs())
def test_shipped_configs_load(name, quick):
    experiment = load_experiment(shipped_configs()[name], quick=quick)
    assert experiment.name == name
    assert experiment.points[0].config.description


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_reads_however_it_was_saved(load, encoding, newline):
    text = (BASE + "stop: {gap: 1e-5, max_iter: 1e3}\ndescription: café\n").replace("\n", newline)
    config = load(text, encoding=encoding).points[0].config
    assert (config.name, config.description, config.stop.gap, config.stop.max_iter) == (
        "mine",
        "café",
        1e-5,
        1000,
    )


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("repeat: 3", "mine.yaml:4: repeat: unknown key. Did you mean 'repeats'?"),
        ("  - ais-imput", "mine.yaml:4: solvers.1: unknown solver 'ais-imput'. Did you mean 'ais-impute'?"),
        (
            "  - name: ais-impute\n    power_step: 2",
            "mine.yaml:5: solvers.1.power_step: unknown key. Did you mean 'power_steps'?",
        ),
        (
            "  - {name: ais-impute, svd: exct}",
            "mine.yaml:4: solvers.1.svd: 'exct' is not valid. Did you mean 'exact'?",
        ),
        ("  - soft-impute", "mine.yaml:4: solvers.1: two solvers are called 'soft-impute'"),
        (
            "problem:\n  loss: logistc",
            "mine.yaml:5: problem.loss: unknown loss 'logistc'. Did you mean 'logistic'?",
        ),
        ("problem: {structure: latent}", "mine.yaml:3: solvers.0: soft-impute takes the structure matrix"),
        ("metrics: [rmse, rsme]", "mine.yaml:4: metrics.1: unknown metric 'rsme'. Did you mean 'rmse'?"),
        ("metrics: [rank]", "mine.yaml:4: metrics: the first metric selects lambda"),
        ("stop:\n  gap: -1", "mine.yaml:5: stop.gap: input should be greater than 0"),
        ("seed: 1\nseed: 2", "mine.yaml:5: seed: given twice, first on line 4"),
        ("split: {train: 0.5, test: 0.2}", "mine.yaml:4: split: train, valid and test must add up to 1"),
        ("split: {train: 0.5, test: 0.5}", "mine.yaml:4: split: selecting a lambda needs a valid part"),
        ("lambdas: {fractions: {from: 1, to: 0.1}}", "mine.yaml:4: lambdas.fractions.num: is required"),
        ("sweep:\n  dataset.sise: [5, 6]", "mine.yaml:5: dataset.sise: unknown key. Did you mean 'size'?"),
        ("sweep: {seed: 3}", "mine.yaml:4: sweep.seed: needs a list of values"),
        ("sweep: {problem: [{loss: square}]}", "mine.yaml:4: sweep.problem: names a column of the summary"),
        ("swep: {seed: [3]}", "mine.yaml:4: swep: unknown key. Did you mean 'sweep'?"),
        ("name: ../up", "mine.yaml:4: name: '../up' cannot name a result folder"),
        ("seed: [1", "mine.yaml:5: while parsing a flow sequence"),
        ("stop:\n\tgap: 1", "Indent with spaces"),
        ("seed: !!python/object/apply:os.getpid []", "mine.yaml:4: the tag"),
        ("seed: &a [*a]", "does an alias contain itself?"),
        ("seed: " + "[" * 5000, "nested more than"),
        ("repeats: 1e9", "mine.yaml:4: repeats: sweep, repeats and grids make over"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_named_with_its_line(load, extra, message):
    with pytest.raises(InputError) as raised:
        load(BASE + extra + "\n")
    assert message in str(raised.value)


def test_size_limits_hold_after_expansion(load):
    aliases = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(20))
    with pytest.raises(InputError, match="aliases expanded"):
        load(aliases)
    values = list(range(1, 200))
    with pytest.raises(InputError, match="7,880,599 sweep points"):
        load(BASE + f"sweep: {{seed: {values}, repeats: {values}, dataset.size: {values}}}")
    with pytest.raises(InputError, match="at most 1,048,576 bytes"):
        load(BASE + "#" * 2**20)


def test_cases_and_sweeps_multiply(load):
    text = BASE + "cases: {a: {dataset.rank: 2}, b: {dataset.rank: 3}}\nsweep: {dataset.size: [20, [30, 10]]}"
    found = [(*p.swept.values(), p.config.dataset.rank) for p in load(text).points]
    assert found == [("a", 20, 2), ("a", "[30, 10]", 2), ("b", 20, 3), ("b", "[30, 10]", 3)]


def test_an_override_keeps_the_cases_that_it_names(load):
    text = BASE + "cases: {a: {dataset.rank: 2}, 7: {dataset.rank: 3}, c: {}}"
    assert [point.swept["case"] for point in load(text, "case=[c, 7]").points] == ["c", "7"]
    assert load(text, "case=7").resolved["overrides"] == ["case=7"]
    with pytest.raises(InputError, match="has no case 'b'"):
        load(text, "case=b")


def test_overrides_come_after_quick_and_narrow_a_sweep(load):
    text = BASE + "sweep: {dataset.size: [20, 30]}\nquick: {repeats: 2, seed: 5}"
    (point,) = load(text, "dataset.size=40", "seed=7", "solvers.soft-impute.svd=power", quick=True).points
    config = point.config
    assert (config.dataset.size, config.repeats, config.seed, config.solvers[0].solver.svd) == (
        40,
        2,
        7,
        "power",
    )
    with pytest.raises(InputError, match=r"--set stop.gapp=1: stop.gapp: unknown key. Did you mean 'gap'"):
        load(text, "stop.gapp=1")


def test_a_solver_entry_inherits_what_it_does_not_set(load):
    text = BASE + "  - {name: ais-impute, stop: {rel_change: 1e-3}, lambdas: {values: [1, 4]}}\n"
    text += "stop: {gap: 1e-6, max_iter: 7}\nlambdas: {fractions: {from: 0.8, to: 0.2, num: 3}}"
    soft, ais = load(text).points[0].config.solvers
    assert [point.amount for point in grid(soft)] == [0.8, 0.4, 0.2]
    assert [point.amount for point in grid(ais)] == [4, 1]
    assert (ais.stop.gap, ais.stop.rel_change, ais.stop.max_iter, soft.stop.gap) == (None, 1e-3, 7, 1e-6)


def test_ranks_may_follow_the_data(load):
    text = BASE + "  - {name: lmafit, ranks: [1, data]}\nsweep: {dataset.rank: [2, 4]}\n"
    assert [point.config.solvers[1].ranks for point in load(text).points] == [(1, 2), (1, 4)]
    with pytest.raises(InputError, match="only generated data"):
        load("dataset: movielens\nsolvers: [{name: lmafit, ranks: data}]")


def test_a_case_may_sweep_its_own_values(load):
    text = BASE + "sweep: {dataset.rank: [2, 4]}\ncases: {a: {}, b: {sweep.dataset.rank: [3]}}\n"
    assert [tuple(point.swept.values()) for point in load(text).points] == [("a", 2), ("a", 4), ("b", 3)]
    assert [point.config.dataset.rank for point in load(text, "dataset.rank=1").points] == [1, 1]
