import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from knockkit.commands.cli import main
from knockkit.datasets import load_table

AWKWARD = "=1+1<script>$x_$"


def test_the_report_stands_alone_fits_a_phone_and_keeps_names_as_text(serve, visit, tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(150, 6)), columns=[AWKWARD, "long_" * 12, *"abcd"])
    table[f"y{AWKWARD}"] = table.iloc[:, :4].sum(axis=1) + rng.normal(size=150)
    file, report = tmp_path / "table.csv", tmp_path / "report.html"
    table.to_csv(file, index=False)
    assert main(["select", str(file), "--response", f"y{AWKWARD}", "--report", str(report)]) == 0

    page = visit(serve(tmp_path), report.name, width=375)
    expect(page.get_by_role("cell", name=AWKWARD, exact=True).first).to_be_visible()
    expect(page.locator("h1")).to_contain_text(f"y{AWKWARD}")
    assert page.locator("script").count() == 0
    assert (
        page.locator("img").evaluate_all("all => all.map(one => one.naturalWidth > 0)")
        == [True] * 2
    )
    with page.expect_download() as saved:
        page.get_by_role("link", name="Save as SVG").last.click()
    assert "&lt;script&gt;$x_$</text>" in saved.value.path().read_text(encoding="utf-8")
    fetched = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert [url for url in fetched if not url.endswith("/favicon.ico")] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def cut_off(page):
    """The text of each cell that reaches past its table's box, or past the page."""
    return page.locator("th, td").evaluate_all(
        """cells => cells.filter(cell => {
            const box = cell.closest(".scroll").getBoundingClientRect().right;
            const edge = Math.min(box, document.documentElement.clientWidth);
            return cell.getBoundingClientRect().right > edge + 1;
        }).map(cell => cell.textContent)"""
    )


@pytest.mark.parametrize(
    "flags",
    [
        ["--response", "Grad.Rate"],
        ["--response", "Grad.Rate", "--group-above", "0.9"],
        ["--response", "Private", "--group-above", "0.8"],
    ],
    ids=["plain", "groups", "odds"],
)
def test_no_table_is_cut_off_on_a_laptop_or_on_a4(flags, real_data, serve, visit, tmp_path):
    file, report = tmp_path / "College.csv", tmp_path / "report.html"
    table = real_data(load_table, "College")
    table["Private"] = np.where(table["Private"] == "Yes", "very_" * 12 + "private", "public")
    table.to_csv(file, index=False)
    assert main(["select", str(file), *flags, "--report", str(report)]) == 0

    page = visit(serve(tmp_path), report.name, width=1280)
    assert page.locator("table").first.locator("th").count() >= 7
    assert cut_off(page) == []
    # A PDF is laid out by the rules for print, at the width of the sheet between its margins.
    margin = re.search(r"@page \{ margin: (\d+)mm", page.content())
    page.emulate_media(media="print")
    page.set_viewport_size({"width": int((210 - 2 * int(margin[1])) * 96 / 25.4), "height": 1000})
    assert cut_off(page) == []
    assert page.pdf(format="A4").startswith(b"%PDF")


def test_a_long_table_gives_its_length_and_prints_whole(serve, visit, tmp_path):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 61))).add_prefix("x")
    file, report = tmp_path / "table.csv", tmp_path / "report.html"
    table.assign(x0=table["x0"] + table["x1"]).to_csv(file, index=False)
    assert main(["select", str(file), "--response", "x0", "--report", str(report)]) == 0

    page = visit(serve(tmp_path), report.name)
    box, hidden = page.locator(".scroll").last, "box => box.scrollHeight - box.clientHeight"
    assert box.locator("tbody tr").count() == 60 and box.evaluate(hidden) > 0
    assert page.locator(".count").inner_text() == "60 rows: scroll in the table to see them all."
    page.emulate_media(media="print")
    assert box.evaluate(hidden) == 0 and page.locator(".count").inner_text() == "60 rows."
