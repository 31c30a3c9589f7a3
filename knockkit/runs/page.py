"""An executed notebook as a page that needs no network: its formulas are MathML."""

import re
from typing import Any
from xml.etree import ElementTree

from jinja2 import Template, pass_context
from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode

TEMPLATE = """{% extends "lab/index.html.j2" %}
{% block html_head_js %}{% endblock %}
{% block html_head_js_mathjax %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
{% block html_head_css %}<style>
math { font-size: 1.1em; }
math[display="block"] { margin: 0.8em 0; padding: 0.2em 0; overflow: auto hidden; }
</style>{% endblock %}
{% block data_latex scoped %}{{ output.data["text/latex"] | markdown2html }}{% endblock %}
"""
AS_WRITTEN = Template("<code>{{ formula }}</code>", autoescape=True)


def as_page(content: NotebookNode, title: str) -> str:
    exporter = _Exporter(raw_template=TEMPLATE)
    exporter.log.setLevel("ERROR")
    return exporter.from_notebook_node(content, {"metadata": {"name": title}})[0]


def as_mathml(formula: str, display: str) -> str:
    """A formula that cannot be converted is shown as it was written."""
    plain = re.sub(r"\\tag\{([^{}]*)\}", r"\\qquad\\text{(\1)}", formula)
    plain = re.sub(r"\\[bB]igg?[lr]?(?=\\[{}])", "", plain)  # The library would print \{.
    try:
        ElementTree.fromstring(mathml := convert(plain, display=display))
    except Exception:  # The library's errors have no common base.
        return AS_WRITTEN.render(formula=formula)
    return mathml


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return as_mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return as_mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return as_mathml(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")


class _Exporter(HTMLExporter):
    @pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        attachments = context.get("cell", {}).get("attachments", {})
        renderer = _Renderer(escape=False, attachments=attachments, exclude_anchor_links=True)
        return MarkdownWithMath(renderer=renderer).render(source)
