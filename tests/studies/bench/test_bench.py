import sys

import cloudpickle
import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import knockkit as kk
from knockkit.commands.cli import main
from knockkit.runs.catalog import tagged
from knockkit.studies.bench import Bench, headline, load_function, results, standing
from knockkit.studies.bench.designs import DESIGNS
from knockkit.studies.bench.rivals import RIVALS

FEW = "Gimenez-Zou"


def bench(*designs, replicates=1, **options):
    return Bench(designs, **{"fdr": 0.1, "seed": 0, "n_jobs": 1} | options, replicates=replicates)


def marginal(X, y, fdr, rng):
    return kk.bh(stats.pearsonr(X, y[:, None], axis=0).pvalue, fdr)


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_has_the_covariance_that_it_names(name):
    design, rng = DESIGNS[name](False), np.random.default_rng(0)
    X = np.vstack([design.draw(rng).X[:, :40] for _ in range(30)])
    products = np.square(X).T @ np.square(X) / len(X)
    errors = np.abs(X.T @ X / len(X) - design.covariance[:40, :40])
    assert np.all(errors < 5 * np.sqrt(products / len(X)))


def test_a_function_gets_its_own_copy_of_the_data_and_the_covariance_if_it_asks():
    seen, one = [], bench(FEW)

    def vandal(X, y, fdr, rng, covariance):
        seen.append((X.copy(), covariance.copy(), rng.random()))
        X[:], covariance[:] = 0, 0
        return np.arange(50) < 10 * len(seen)

    (row,) = one.run(vandal).itertuples()
    data = one.data(FEW, 0)
    for X, covariance, _ in seen:
        assert np.array_equal(X, data.X) and np.array_equal(covariance, DESIGNS[FEW](False)[1])
    assert len(seen) == 2 and seen[0][2] != seen[1][2]
    assert (row.method, row.stability) == ("vandal()", 0.5)
    assert row.power == pytest.approx((data.signals[:10].sum() + data.signals[:20].sum()) / 14)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda X, y, fdr, rng: 1 / 0, r"raised ZeroDivisionError in line \d+"),
        (lambda X, y, fdr, rng: sys.exit(), "raised SystemExit"),
        (lambda X, y, fdr, rng: [3, 7], r"each of the 50 columns.*shape \(2,\)"),
        (lambda X, y, fdr, rng: np.arange(50), "must return a mask"),
        (lambda X, y, fdr, rng: np.full(50, np.nan), "must return a mask"),
        (lambda X, y, fdr, rng: None, "it returned None"),
    ],
)
def test_a_failure_names_the_function_and_the_design(function, cause):
    with pytest.raises(ValueError, match=rf"mine\(\).* on the design '{FEW}'.*{cause}"):
        bench(FEW).run(function, "mine")


def test_a_function_of_other_arguments_is_refused():
    with pytest.raises(TypeError, match=r"must take \(X, y, fdr, rng\).*\(X, knockoffs, y\)"):
        bench(FEW).run(lambda X, knockoffs, y: None)


def test_a_function_from_a_file_travels_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.path", [*sys.path])
    file = tmp_path / "mine.py"
    file.write_text("SIZE = 3\ndef helper(): return SIZE\ndef select(): return helper()")
    function = load_function(str(file), "select", {})
    assert cloudpickle.loads(cloudpickle.dumps(function))() == 3
    with pytest.raises(ValueError, match=r"no function 'selekt'.*Did you mean 'select'"):
        load_function(str(file), "selekt", {})
    with pytest.raises(ValueError, match="must name a Python file"):
        load_function(str(tmp_path / "other.py"), "select", {})
    file.write_text("\nimport no_such_library")
    with pytest.raises(ValueError, match=r"could not be loaded.*ModuleNotFoundError in line 2"):
        load_function(str(file), "select", {})


def test_stored_rivals_are_used_for_the_same_data_sets_alone(monkeypatch):
    computed = []

    def compute(self, runners, cases):
        computed.extend(cases)
        return pd.DataFrame(cases, columns=results.KEYS)

    monkeypatch.setattr(Bench, "_compute", compute)
    stored = bench(*DESIGNS, replicates=2).rivals(25)
    assert not computed and len(stored) == 2 * len(DESIGNS) * len(RIVALS)
    for one, draws, use_record in (
        (bench(FEW, seed=1), 25, True),
        (bench(FEW, fdr=0.2), 25, True),
        (bench(FEW), 5, True),
        (bench(FEW), 25, False),
    ):
        assert not one.rivals(draws, use_record=use_record)["stored"].any()
    more = bench(FEW, replicates=201).rivals(25)
    assert set(more["data_set"]) == set(range(201)) and 0 < more["stored"].mean() < 1


@pytest.mark.notebook
def test_the_stored_rivals_are_those_of_todays_package():
    one, columns = bench(*DESIGNS), ["fdp", "power", "stability", "checksum"]
    stored, live = (
        one.rivals(25, use_record=use).set_index(["design", "method"])[columns].sort_index()
        for use in (True, False)
    )
    # Another processor may round otherwise, and so move a variable that sits on a threshold.
    same = np.isclose(stored, live, rtol=1e-5, equal_nan=True).all(axis=1)
    agreement = pd.Series(same, stored.index).groupby("method").mean()
    assert agreement.min() >= 0.8, "Run `make records NOTEBOOKS=your_method`."


def test_marginal_tests_are_caught_where_columns_are_correlated_and_only_there():
    one = bench("Candes", "Ren-Barber", replicates=10)
    table = pd.concat([one.run(marginal), one.rivals(25)])
    assert standing(table, 0.1)["exceeds"].to_dict() == {"Candes": False, "Ren-Barber": True}
    assert "marginal() at the level 0.1" in headline(table, 0.1)
    assert "It exceeds the level on: Ren-Barber." in headline(table, 0.1)


@pytest.mark.parametrize(
    ("fdp", "gain", "ahead", "behind"),
    [(0.05, 0.02, True, False), (0.3, 0.02, False, False), (0.05, -0.02, False, True)],
)
def test_a_gain_is_paired_and_counts_against_valid_methods_alone(fdp, gain, ahead, behind):
    rng = np.random.default_rng(0)
    ease = rng.uniform(0, 0.4, 30)  # Its spread would hide the gain from an unpaired comparison.
    means = dict.fromkeys(RIVALS, (0.05, 0.2))
    means |= {"AKO": (0.05, 0.4), "distilled CRT": (0.3, 0.6), "mine()": (fdp, 0.4 + gain)}
    table = pd.concat(
        pd.DataFrame({"design": "one", "data_set": range(30), "method": name}).assign(
            fdp=rng.normal(rate, 0.01, 30), power=rng.normal(power + ease, 0.005)
        )
        for name, (rate, power) in means.items()
    )
    row = standing(table, 0.1).loc["one"]
    assert (row["rival"], row["ahead"], row["behind"]) == ("AKO", ahead, behind)
    assert ("It beats the best valid method on: one." in headline(table, 0.1)) == ahead
    noisy = table["fdp"].mask(table["method"] == "mine()", np.resize([0, 0, 0, 0, 0.9], len(table)))
    doubtful = headline(table.assign(fdp=noisy), 0.1)
    assert "It may exceed the level on: one." in doubtful and "It beats" not in doubtful
    assert "raise replicates from 3" in headline(table[table["data_set"] < 3], 0.1)


@pytest.mark.notebook
def test_one_command_judges_a_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(
        "import numpy as np\ndef select(X, y, fdr, rng):\n    return np.ones(X.shape[1], bool)"
    )
    command = ["run", "your_method", "-p", "file", "mine.py", "-p", "function", "select"]
    assert main([*command, "-p", "replicates", "6", "-p", "designs", FEW, "--save", "kept"]) == 0
    printed = capsys.readouterr().out
    assert "select() at the level 0.1, on 6 data sets" in printed and "100% were stored" in printed
    assert f"It exceeds the level on: {FEW}." in printed
    assert all(name in printed for name in RIVALS) and [*tmp_path.glob("kept/*/*.json")]
    executed = nbformat.read("knockkit_runs/your_method.ipynb", 4)
    assert "This run's verdicts" in tagged(executed, "claims")[0].outputs[0].data["text/plain"]
