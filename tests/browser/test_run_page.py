import nbformat

from knockkit.runs.catalog import find
from knockkit.runs.page import as_page


def test_a_notebooks_page_draws_its_formulas_with_no_network(serve, visit, tmp_path):
    content = find("e_bh_equivalence").read()
    content.cells.insert(0, nbformat.v4.new_markdown_cell("$$\\frac{a}{b}$$"))
    (tmp_path / "run.html").write_text(as_page(content, "A run"), encoding="utf-8")
    page = visit(serve(tmp_path), "run.html")
    above, below = (page.locator("mfrac mi").nth(k).bounding_box() for k in (0, 1))
    assert above["y"] + above["height"] <= below["y"]
    assert page.locator("math").count() > 20 and page.locator("script").count() == 0
