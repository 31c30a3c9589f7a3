import numpy as np
import pandas as pd
from playwright.sync_api import expect

from knockkit.commands.cli import main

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
