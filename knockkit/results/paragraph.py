"""What was done, in words that can go into a paper."""

import re

import numpy as np

from knockkit.base.checks import counted
from knockkit.design import Design
from knockkit.families import FAMILIES
from knockkit.methods.calibrated import Calibrated
from knockkit.results.listings import effects_in_order
from knockkit.results.outcome import false_coverage_rate
from knockkit.results.ranking import hypotheses, is_tested, set_numbers
from knockkit.results.selection import Selection

REFERENCES = {
    "Benjamini and Yekutieli 2005": (
        "Benjamini Y, Yekutieli D (2005). False discovery rate-adjusted multiple confidence "
        "intervals for selected parameters. Journal of the American Statistical Association "
        "100:71-81."
    ),
    "Candès et al. 2018": (
        "Candès E, Fan Y, Janson L, Lv J (2018). Panning for gold: 'model-X' knockoffs for high "
        "dimensional controlled variable selection. Journal of the Royal Statistical Society B "
        "80:551-577."
    ),
    "Fithian and Lei 2022": (
        "Fithian W, Lei L (2022). Conditional calibration for false discovery rate control under "
        "dependence. Annals of Statistics 50:3091-3118."
    ),
    "Liu et al. 2022": (
        "Liu M, Katsevich E, Janson L, Ramdas A (2022). Fast and powerful conditional "
        "randomization testing via distillation. Biometrika 109:277-293."
    ),
    "Ren and Barber 2024": (
        "Ren Z, Barber RF (2024). Derandomised knockoffs: leveraging e-values for false discovery "
        "rate control. Journal of the Royal Statistical Society B 86:122-154."
    ),
    "Wang and Ramdas 2022": (
        "Wang R, Ramdas A (2022). False discovery rate control with e-values. Journal of the Royal "
        "Statistical Society B 84:822-852."
    ),
}
DEFAULT = (
    "Each variable was tested for independence of the response given all the others, by a "
    "residual-based conditional randomization (score) test (Candès et al. 2018; Liu et al. 2022) "
    "with a variance that allows for unequal noise, after adjusting for curves and products that "
    "were chosen without that variable. The "
    "tests were combined by conditional calibration (Fithian and Lei 2022) and the e-BH procedure "
    "(Wang and Ramdas 2022)"
)
OTHER = (
    "Variables that tell something about the response given all the others were selected in the "
    "model-X framework (Candès et al. 2018), by {!r}"
)
SETS = (
    "We also looked for sets of variables that stand in for each other, of which at least one "
    "matters. The candidate sets were formed without the response, and each was tested given the "
    "variables outside it."
)
# A guarantee is written in these symbols.
SYMBOLS = {"y": "the response", "X": "the table of variables"}
SYMBOL = re.compile(r"(?<!\S)[Xy](?='s\b|[,.;:]?(\s|$))")
RATES = {"fdr": "a false discovery rate of {:g}", "pfer": "{:g} expected false discoveries"}


def methods_paragraph(
    result: Selection, design: Design | None, version: str, response: str = ""
) -> str:
    """Write the methods paragraph for a paper. `response` is the name of y's column."""
    how = DEFAULT if result.method == Calibrated() else OTHER.format(result.method)
    sentences = _data(result, design) if design else []
    about = [f"'{response}'" if response else "", response_kind(design) if design else ""]
    if any(about):
        sentences.insert(0, f"The response was {', '.join(filter(None, about))}.")
    sentences.append(f"{how}, at {RATES[result.error_rate].format(result.level)}.")
    if set_numbers(result).any():
        sentences.append(SETS)
    sentences.append(_without_symbols(result.guarantee))
    if len(effects_in_order(result)):
        may_miss = false_coverage_rate(result.error_rate, result.level)
        model = f"{FAMILIES[result.family].model_name}, given {result.effects_given}"
        if result.method == Calibrated():
            model += " and any curves and products that the response needed"
        sentences.append(
            f"Effects are {result.effect_name}s from {model}. Their "
            f"intervals allow for the selection, at a false coverage rate of {may_miss:g} "
            "(Benjamini and Yekutieli 2005)."
        )
        if design and FAMILIES[design.family].has_classes:
            sentences.append(_about_the_odds(design))
    return " ".join([*sentences, f"We used knockkit {version}, with the seed {result.seed}."])


def references(paragraph: str) -> list[str]:
    return [reference for key, reference in REFERENCES.items() if key in paragraph]


def response_kind(design: Design) -> str:
    return FAMILIES[design.family].describe(design.y)


def _without_symbols(guarantee: str) -> str:
    """Replace the symbols X and y by words, except in quoted names and terms such as model-X.

    >>> _without_symbols("y is not 'y', nor fixed-X if X, say.")
    "The response is not 'y', nor fixed-X if the table of variables, say."
    """

    def in_words(match: re.Match[str]) -> str:
        words, before = SYMBOLS[match[0]], guarantee[: match.start()]
        return words.capitalize() if not before or before.endswith(". ") else words

    return SYMBOL.sub(in_words, guarantee)


def _about_the_odds(design: Design) -> str:
    levels = [f"'{level}'" for level in design.response_levels]
    if FAMILIES[design.family].is_ordered:
        return f"The odds are those of a higher class, in the order {' < '.join(levels)}."
    if len(levels) == 2:
        return f"The odds are those of the class {levels[1]} against {levels[0]}."
    return "The odds are those of each class against all the others."


def _data(result: Selection, design: Design) -> list[str]:
    used, tested = design.used, int(is_tested(result).sum())
    rows = f"{len(used):,}" if used.all() else f"{used.sum():,} of {len(used):,}"
    noun = "candidate variables" if tested > 1 else "candidate variable"
    sentences = [f"We analysed {rows} observations and {tested:,} {noun}."]
    if design.units is not None:
        units = len(np.unique(design.units))
        sentences.append(f"Observations could depend on each other within each of {units:,} units.")
    if covariates := int(design.is_covariate.sum()):
        sentences.append(f"We adjusted for {counted(covariates, 'covariate')}.")
    if (count := len(hypotheses(result))) < tested:
        sentences.append(f"Some variables were tested jointly, which left {count:,} hypotheses.")
    return sentences
