from dataclasses import dataclass, replace

import joblib
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import knockkit as kk
from knockkit.api.planting import Planter, censored_like
from knockkit.cleaning import make_design
from knockkit.commands.cli import main
from knockkit.datasets import load_table
from knockkit.formulas.stepup import bh_qvalues
from knockkit.methods.base import Decision, Findings
from knockkit.results.rehearsal import Rehearsal
from knockkit.studies.rivals.comparisons import least_squares_pvalues, marginal_pvalues


@dataclass(frozen=True)
class StepUp:
    """BH on classical p-values: a quick method whose behaviour is known."""

    pvalues: object = least_squares_pvalues
    statistic_name = "p"

    def run(self, problem, fdr):
        p = self.pvalues(problem.design.X, problem.design.y)
        return Findings(Decision("p_value", p, bh_qvalues(p), fdr), p[None], p, p, "", ())


def normal(n, p):
    return np.random.default_rng(0).standard_normal((n, p))


def test_least_squares_has_its_known_level_and_power():
    found = kk.rehearse(normal(400, 9), method=StepUp(), replicates=40, rng=0)
    straight = found.table.loc["straight"]
    assert abs(straight["fdr"] - 0.1 * 6 / 9) < 3 * straight["fdr_se"]
    # BH's cutoff is near 0.1 x 3 / 9, so 80% power takes 2.13 + 0.84 standard errors.
    assert abs(straight["smallest_effect"] - 2.97 / 20) < 3 * straight["smallest_effect_se"] < 0.06
    assert found.table.loc["curved", "smallest_effect"] > straight["smallest_effect"]


def test_a_method_that_ignores_confounding_is_caught():
    X = normal(200, 7)
    found = kk.rehearse(X[:, 1:] + X[:, :1], method=StepUp(marginal_pvalues), replicates=6, rng=0)
    assert found.fdr > 0.4 and "Warning: The level was exceeded" in repr(found)


def test_only_the_distribution_of_y_and_the_seed_matter():
    X, options = normal(60, 4), {"method": StepUp(), "replicates": 6}
    y = np.exp(X[:, 0] + X[:, 1])
    first = kk.rehearse(X, y, **options, rng=1)
    with joblib.parallel_config("threading"):
        second = kk.rehearse(X, y[::-1], **options, rng=1, n_jobs=2)
    assert first.effects.equals(second.effects) and first.analyses.equals(second.analyses)
    assert not first.effects.equals(kk.rehearse(X, y, **options, rng=2).effects)


@pytest.mark.parametrize("family", [None, "classes", "count", "ordinal", "survival"])
def test_each_analysis_has_the_users_rows_groups_and_family(family):
    X, seen = pd.DataFrame(normal(100, 5), columns=list("abcde")), []
    X.loc[:2, "a"] = np.nan

    class Watching(StepUp):
        def run(self, problem, fdr):
            seen.append(problem.design)
            p = np.zeros(len(problem.design.labels))
            return Findings(Decision("p_value", p, p, fdr), p[None], p, p, "", ())

    options = {"groups": {"pair": ["b", "c"]}, "covariates": ["e"], "family": family}
    found = kk.rehearse(X, **options, method=Watching(), replicates=6, rng=0)
    assert {(d.family, d.X.shape, len(d.labels)) for d in seen} == {
        (family or "numeric", (97, 5), 3)
    }
    assert found.fdr == pytest.approx(2 / 3)


@pytest.mark.parametrize("family", ["numeric", "count", "classes", "ordinal"])
def test_a_planted_response_has_the_values_of_y(family):
    y = np.repeat([0, 1, 2], [70, 20, 10])
    planter = Planter(make_design(normal(100, 4), y, family=family))
    planted, _ = planter.plant("curved", np.array([0.5]), np.random.default_rng(0))
    assert np.array_equal(np.sort(planted), y)


def test_planted_times_are_censored_like_the_real_ones(real_data):
    table = real_data(load_table, "gbsg")
    y = make_design(table[["age"]], table[["status", "rfstime"]]).y
    planted = censored_like(y, *np.random.default_rng(0).random((2, 200_000)))
    steps = np.linspace(-500, 500, 11)
    shares = [np.mean(values[:, None] <= steps, axis=0) for values in (y, planted)]
    np.testing.assert_allclose(*shares, atol=0.004)


def test_effects_are_log_odds_and_log_hazard_ratios():
    X, rng = normal(2000, 2), np.random.default_rng(1)
    times = np.column_stack([rng.random(2000) < 0.7, rng.exponential(size=2000)])
    y, (j,) = Planter(make_design(X, times)).plant("straight", np.array([0.7]), rng)
    cox = sm.PHReg(np.abs(y), X, y > 0).fit()
    assert abs(abs(cox.params[j]) - 0.7) < 3 * cox.bse[j]
    y, (j,) = Planter(make_design(X, times[:, 0])).plant("straight", np.array([0.7]), rng)
    logit = sm.Logit(y, sm.add_constant(X, prepend=False)).fit(disp=0)
    assert abs(abs(logit.params[j]) - 0.7) < 3 * logit.bse[j]


def test_units_share_half_of_the_noise():
    X = normal(4000, 3)
    design = make_design(X[:, :2], X[:, 2], units=np.arange(4000) // 2)
    y, _ = Planter(design).plant("straight", np.zeros(1), np.random.default_rng(1))
    assert np.corrcoef(y[::2], y[1::2])[0, 1] == pytest.approx(0.5, abs=0.05)


def test_oversampled_rows_stay_copies_and_so_fool_a_method_that_counts_them():
    table = np.repeat(normal(30, 11), 9, axis=0)
    found = kk.rehearse(table[:, 1:], table[:, 0], method=StepUp(), replicates=6, rng=0)
    assert found.fdr > 0.3


def test_the_summaries_of_known_counts():
    runs = pd.DataFrame({"shape": "a", "replicate": range(4), "discoveries": [0, 2, 2, 4]})
    effects = pd.DataFrame({"shape": "a", "replicate": [*range(4)] * 2, "size": [1] * 4 + [2] * 4})
    effects["found"] = [True, False, True, False] + [True] * 4
    found = Rehearsal(runs.assign(false=[0, 0, 1, 2]), effects, None, "pfer", 1, "shift", 0)
    assert found.table.loc["a", ["fdr", "pfer", "smallest_effect"]].tolist() == [0.25, 0.75, 1.6]
    assert found.power["power_se"].tolist() == pytest.approx([0.25, 1 / 6], abs=0.03)
    assert "PFER was 0.750" in repr(found) and "Warning" not in repr(found)
    assert "above 2" in repr(replace(found, effects=effects.assign(found=False)))


@pytest.mark.parametrize(
    ("columns", "options", "error", "cause"),
    [
        (1, {}, ValueError, "two variables"),
        (3, {"signals": 3}, ValueError, "Plant fewer"),
        (3, {"replicates": 1}, ValueError, "replicates"),
        (3, {"family": "poisson"}, ValueError, "family"),
        (3, {"level": 0.1}, TypeError, "level"),
    ],
)
def test_bad_arguments_are_named(columns, options, error, cause):
    with pytest.raises(error, match=cause):
        kk.rehearse(normal(50, columns), **options)


def test_the_command_adds_a_rehearsal_and_changes_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(kk.rehearse.__kwdefaults__, "replicates", 6)
    pd.DataFrame(normal(60, 4), columns=list("abcy")).to_csv("table.csv", index=False)
    command = ["select", "table.csv", "--response", "y", "--out"]
    with joblib.parallel_config("threading"):
        assert main([*command, "1.csv"]) == 0
        assert main([*command, "2.csv", "--rehearse", "--report", "page.html"]) == 0
    assert (tmp_path / "1.csv").read_text() == (tmp_path / "2.csv").read_text()
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert capsys.readouterr().out.count("18 planted responses") == 1
    assert "18 planted responses" in page and "--rehearse" in page and page.count("<img") == 2
