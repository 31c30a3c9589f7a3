"""The API reference: a list of the public names of each module, and a page for each name."""

import inspect
from pathlib import Path

from book.public import MODULES, Entry, entries, is_property

# The names of the top module, by what they are for. One that is missing here is listed last.
TOPICS = {
    "Selecting": """select KnockoffSelector select_across select_from_summaries select_regions
        cluster_columns""",
    "Checking an analysis": "rehearse check_knockoffs",
    "Methods": """Calibrated KnockoffFilter Derandomized QuantileAggregation
        ConditionalRandomization PerFamily Weighted Adaptive""",
    "Samplers": "Gaussian FixedX Sequential MarkovChain HiddenMarkov Recycled diagonal WenStephens",
    "Statistics": "Lasso LassoSignedMax PosteriorInclusion",
    "The papers' formulas": """knockoff_threshold knockoff_evalues intermediate_pvalues bh by e_bh
        fdp_bound marginal_variability conditional_variability""",
}
RESULTS = "What the calls return"


def page_for(name: str) -> Path:
    """The source of the page of a module or of a public name, from the book's root."""
    return Path("api", f"{name}.rst") if name in MODULES else Path("api", "names", f"{name}.rst")


def reference_pages() -> dict[Path, str]:
    """The text of each page, in reStructuredText."""
    public = entries()
    pages = {page_for(entry.name): _page(entry) for entry in public}
    for module in MODULES:
        own = [entry for entry in public if _listed_in(entry) == module]
        pages[page_for(module)] = _index(module, own)
    return pages


def _listed_in(entry: Entry) -> str:
    return max((module for module in MODULES if entry.name.startswith(f"{module}.")), key=len)


def _index(module: str, own: list[Entry]) -> str:
    blocks = [_title(module, "="), f".. automodule:: {module}", ".. currentmodule:: None"]
    for heading, chosen in _sections(module, own).items():
        names = "\n".join(f"   ~{entry.name}" for entry in chosen)
        pages = "\n".join(f"   names/{entry.name}" for entry in chosen)
        blocks += [
            _title(heading, "-"),
            f".. autosummary::\n   :signatures: none\n\n{names}",
            f".. toctree::\n   :hidden:\n\n{pages}",
        ]
    return "\n\n".join(blocks) + "\n"


def _sections(module: str, own: list[Entry]) -> dict[str, list[Entry]]:
    left, sections = {entry.name: entry for entry in own}, {}
    if module == "knockkit":
        for topic, names in TOPICS.items():
            full_names = [f"knockkit.{name}" for name in names.split()]
            sections[topic] = [left.pop(name) for name in full_names if name in left]
    for entry in left.values():
        kind = "Classes" if inspect.isclass(entry.value) else "Functions"
        sections.setdefault(RESULTS if entry.is_result else kind, []).append(entry)
    return sections


def _page(entry: Entry) -> str:
    module, _, name = entry.name.rpartition(".")
    directive = f".. autofunction:: {name}"
    if inspect.isclass(entry.value):
        # A result's signature would list fields that users never pass.
        directive = f".. autoclass:: {name}()" if entry.is_result else f".. autoclass:: {name}"
        for member, value in entry.members.items():
            kind = "autoproperty" if is_property(value) else "automethod"
            directive += f"\n\n   .. {kind}:: {member}"
    return f"{_title(name, '=')}\n\n.. currentmodule:: {module}\n\n{directive}\n"


def _title(text: str, underline: str) -> str:
    return f"{text}\n{underline * len(text)}"
