import json
import re

import nbformat

from knockkit.runs.catalog import notebooks
from knockkit.runs.page import as_mathml, as_page


def page_of(*sources):
    cells = [nbformat.v4.new_markdown_cell(source) for source in sources]
    return as_page(nbformat.v4.new_notebook(cells=cells), "A title")


def test_a_page_fetches_nothing_and_only_its_formulas_become_mathml():
    page = page_of("$$e = \\frac{m}{r} \\tag{3}$$", "$a<b$, `$x$`, and a broken $\\frac{$")
    assert not re.search(r"<script|<link|@import|(src=|url\().?http", page)
    assert page.count("<math") == 2 and "<mfrac>" in page and "(3)" in page
    assert "<code>$x$</code>" in page and "<code>\\frac{</code>" in page


def test_every_formula_of_the_notebooks_is_converted():
    cells = [
        cell for one in notebooks().values() for cell in json.loads(one.path.read_bytes())["cells"]
    ]
    texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
    formulas = {found[1] for text in texts for found in re.findall(r"(?s)(\$\$?)(.+?)\1", text)}
    assert len(formulas) > 400
    assert [one for one in formulas if re.search(r"<code>|\\", as_mathml(one, "block"))] == []
