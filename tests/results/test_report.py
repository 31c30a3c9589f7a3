"""The report and the text of real analyses, which have effects."""

import base64
import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import knockkit as kk
from knockkit.cleaning import make_design
from knockkit.results import forest, listings, text
from knockkit.results.paragraph import methods_paragraph
from knockkit.results.report import as_report
from knockkit.tables import as_csv

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(300, 5)) * [10, 1, 1, 1, 1], columns=["剂量", *"abcd"])
X["arm"] = rng.permutation(["placebo"] * 150 + ["low"] * 90 + ["high"] * 60)
ETA = 0.1 * X["剂量"].to_numpy() + 2 * (X["arm"] == "high").to_numpy()
Y = ETA + rng.normal(size=300)


def analysed(X, y):
    return kk.select(X, y, rng=0), make_design(X, y, tidy=True)


def pictures(page):
    found = re.findall('download="(.*?).svg" href=".*?base64,(.*?)"', page)
    return {name: base64.b64decode(content).decode() for name, content in found}


@pytest.mark.parametrize(
    ("y", "words"),
    [
        (Y, "slopes from a linear regression"),
        (ETA + rng.logistic(size=300) > 0, "odds ratios from a logistic regression"),
        (
            np.c_[rng.random(300) < 0.8, rng.exponential(np.exp(-ETA))],
            "hazard ratios from a Cox model",
        ),
    ],
    ids=["numeric", "classes", "survival"],
)
def test_the_forest_plot_gives_a_number_per_step_and_a_category_by_label(y, words):
    result, design = analysed(X, y)
    step = float(f"{X['剂量'].std(ddof=0):.2g}")
    drawn = forest.forest_rows(result, design).set_index("name")["per_step"]
    per_unit = result.table.loc["剂量", "effect"]
    expected = per_unit * step if result.family == "numeric" else per_unit**step
    assert drawn[f"剂量, per {step:g}"] == pytest.approx(expected)
    by_label = result.effects.set_index("contrast")["effect"]
    assert drawn["arm: high vs placebo"] == by_label["high vs placebo"]

    page = as_report(result, "y", design=design)
    assert f"{words}, given the other variables" in page and "300 observations" in page
    assert list(pictures(page)) == ["effects", "given_the_rest"]
    assert "arm: high vs placebo</text>" in pictures(page)["effects"]
    assert "剂量</text>" in pictures(page)["given_the_rest"]


@pytest.mark.parametrize("unit", [1e-9, 1e3, 1e20])
def test_the_table_gives_the_same_ratio_per_step_in_any_unit(unit):
    y = np.where(ETA + np.random.default_rng(3).logistic(size=300) > 0, "ill", "fit")
    plain, scaled = (
        listings.evidence(kk.select(table, y, rng=0), np.array([0])).iloc[0]
        for table in (X, X.assign(剂量=unit * X["剂量"]))
    )
    step = float(f"{X['剂量'].std(ddof=0):.2g}")
    assert float(scaled["step"].removeprefix("per ")) == pytest.approx(unit * step)
    title = "odds ratio for class ill (interval)"
    assert scaled[title] == plain[title]
    assert float(plain[title].split()[0]) == pytest.approx(np.exp(0.1 * step), rel=0.3)


def test_a_category_points_to_its_contrasts():
    result, design = analysed(X, Y)
    row = listings.evidence(result, np.array([0, 5])).iloc[1]
    assert (row["sign"], row["slope (interval)"]) == ("", listings.SEE_CONTRASTS)
    page = as_report(result, "y", design=design)
    assert page.index('href="#contrasts"') < page.index('id="contrasts"') < page.index("high vs")


def test_an_odds_ratio_has_its_class_beside_it():
    grades = pd.qcut(Y, 3, labels=["low", "mid", "=top"])
    rows = listings.contrasts(kk.select(X, np.asarray(grades), family="classes", rng=0))
    steps = rows.loc[rows["variable"] == "剂量", "step or contrast"]
    assert any(re.fullmatch(r"per [\d.]+, for low", one) for one in steps)
    assert "odds ratio for a higher class" in repr(kk.select(X, grades, family="ordinal", rng=0))

    result, design = analysed(X, np.where(Y > 1, "=yes", "0"))
    assert "class '=yes' against '0'" in methods_paragraph(result, design, "1")
    written = pd.read_csv(io.StringIO(as_csv(result)), index_col=0)
    assert written["odds_of"].dropna().to_dict()["剂量"] == "'=yes"
    assert written["odds_of"].isna().equals(written["effect"].isna())


def test_effects_without_steps_are_shown_per_unit():
    result = kk.select(X, Y, rng=0)
    earlier = replace(result, effects=result.effects.iloc[:, :5])
    row = listings.evidence(earlier, np.array([0])).iloc[0]
    assert row["step"] == "per 1"
    assert row["slope (interval)"].startswith(f"{result.table['effect'].iloc[0]:.3g} ")


@pytest.mark.parametrize("method", [None, kk.Calibrated(exact=True), kk.KnockoffFilter()])
def test_the_methods_paragraph_names_the_response_and_uses_no_symbols(method):
    numbers = X.drop(columns="arm")
    result = kk.select(numbers, Y, method=method, rng=0)
    assert re.search(r"\b[Xy]\b", result.guarantee)
    paragraph = methods_paragraph(result, make_design(numbers, Y), "1", "pain")
    assert paragraph.startswith("The response was 'pain', a number.")
    assert not re.search(r"(?<!-)\b[Xy]\b", paragraph)


def test_a_wide_tables_effects_are_not_said_to_be_given_all_columns():
    wide = np.random.default_rng(1).normal(size=(60, 80))
    result, design = analysed(wide[:, 1:], 3 * wide[:, 1] + wide[:, 0])
    given, page = f"given {result.effects_given}", as_report(result, "y", design=design)
    assert "the other discoveries" in given and given in " ".join(repr(result).split())
    assert given in methods_paragraph(result, design, "1")
    assert "given the other variables" not in page


def test_a_bound_on_a_count_is_not_quoted_as_a_share():
    result = replace(kk.select(X, Y, rng=0), error_rate="pfer", level=2)
    assert "about 10% of" in listings.about_effects(result)
    assert "false coverage rate of 0.1 " in methods_paragraph(result, None, "1")


def test_a_discovery_without_an_effect_is_explained():
    plain = listings.about_effects(kk.select(X, Y, rng=0))
    tied = listings.about_effects(kk.select(X.assign(total=X["剂量"] + 10 * X["a"]), Y, rng=0))
    separated = listings.about_effects(kk.select(X, X["a"] + X["b"] > 0, rng=0))
    assert [listings.FOLLOWS in one for one in (plain, tied)] == [False, True]
    assert [listings.UNDETERMINED in one for one in (plain, separated)] == [False, True]


def test_a_flag_is_never_broken_across_lines():
    assert "--group-above" in text.wrapped("x" * 78 + " --group-above 0.95")


def test_an_empty_result_says_why_first_and_ranks_only_what_was_tested():
    noise = np.random.default_rng(2).normal(size=(300, 41))
    result, design = analysed(noise[:, 1:], noise[:, 0])
    tested = ~result.table["screened"]
    assert not result.selected and 0 < tested.sum() < 30
    page = as_report(result, "y", design=design)
    assert page.index("Nothing selected.") < page.index("<figure>")
    assert "screened out" not in pictures(page)["evidence"]
    assert f"the strongest {tested.sum()} shown" in pictures(page)["evidence"]


@pytest.mark.parametrize(
    ("family", "effect", "sign"),
    [("numeric", 0.5, "+"), ("numeric", -0.5, "?"), ("count", 0.5, "?"), ("count", 2, "+")],
)
def test_no_sign_is_shown_that_the_effect_contradicts(family, effect, sign):
    result = kk.select(X, Y, rng=0)
    result = replace(result, family=family, table=result.table.assign(sign=1, effect=effect))
    assert listings.evidence(result, np.array([0]))["sign"].tolist() == [sign]
