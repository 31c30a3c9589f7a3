"""The import paths of earlier releases, which keep working: copies of notebooks rely on them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


def _into(folder: str, names: str, source: str = "") -> dict[str, str]:
    return {source + name: f"{folder}.{name}" for name in names.split()}


# Each old module, and the one or more modules that now hold its names.
MOVED = {
    **_into("api", "environments pipeline selector clustering"),
    **_into("base", "arrays checks compiled files locations seeds"),
    **_into("commands", "cli"),
    **_into("formulas", "calibration consistency contest evidence stepup variability"),
    **_into("lasso", "kernels path working_set", "scores."),
    **_into("methods", "draws joint_draws"),
    **_into("models", "covariance graphical_lasso wen_stephens", "samplers."),
    **_into("models", "misfit", "randomization."),
    **_into("parallel", "cluster on_workers progress"),
    **_into("results", "conclusion selection"),
    **_into("results", "plot report text", "display."),
    **_into("runs", "student", "classroom."),
    **dict.fromkeys(["classroom.copies", "runs.copies"], "runs.course"),
    **_into("studies.designs", "ar1_knockoffs stress", "studies."),
    **_into("studies.lecture", "claims estimates exercises fingerprint plots", "studies."),
    **_into("studies.lecture", "preamble replication saved sliders", "studies."),
    **_into("studies.rivals", "comparisons debiased multiple_knockoffs", "studies."),
    **_into("families", "regression units", "randomization."),
    "classroom": "runs",
    **_into("cleaning", "columns identifiers missing repeats shared_labels", "design."),
    **_into("cells", "missing numbers", "tables."),
    **dict.fromkeys(["design.cells", "design.strays"], "cells.columns"),
    **dict.fromkeys(["design.leaks", "design.missing_codes"], "cleaning.checks"),
    **dict.fromkeys(["design.tie_groups", "design.tie_search"], "cleaning.dependencies"),
    **dict.fromkeys(["design.ties", "design.twins"], "cleaning.dependencies"),
    **dict.fromkeys(["commands.remedies", "design.refusals", "results.gravity"], "base.notes"),
    "design.build": "cleaning.steps",
    "design.copies": "cleaning.response",
    "design.covariates": "cleaning.columns",
    "design.levels": "design.encoding",
    "design.linkage": "design.hypotheses",
    "design.table": "design.matrix",
    "design.wording": "base.checks base.notes",
    "display": "results",
    "lasso.breslow": "base.breslow",
    **dict.fromkeys(["models.surprises", "randomization.surprises"], "models.whitened_residuals"),
    "models.nodewise": "calibrated.adjustment",
    "randomization.curves": "calibrated.columns calibrated.terms",
    "randomization.effects": "results.estimates",
    "randomization.exact_trials": "calibrated.exact_tests",
    "randomization.lasso_trials": "calibrated.lasso_tests",
    "randomization.laws": "models.conditional",
    "randomization.likelihoods": "families.regression",
    "randomization.robust": "calibrated.default_tests",
    "randomization.routes": "calibrated.routes",
    "randomization.score_test": "calibrated.pvalue",
    "randomization.tall": "calibrated.default_tests",
    "randomization.trials": "calibrated.evidence",
    "randomization.wide": "calibrated.default_tests",
    "randomization.working_model": "calibrated.working_model",
    "results.lettering": "results.formatting",
    "samplers.fixed_x": "samplers.fixed_design methods.fixed_x",
    "samplers.markov_fit": "models.markov",
    "studies.covariances": "models.graphical_lasso_cv",
    "studies.robustness": "models.divergence",
    "tables.block": "tables.bulk",
    "tables.columns": "cells.reader",
    "tables.dates": "cells.dates",
    "tables.options": "tables.grid",
    "tables.sheets": "tables.names cells.text",
    "tables.results": "results.csv",
    "tables.workbook": "tables.formats.xlsx tables.names cells.text",
}


class _Importer(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        moved = name.startswith("knockkit.") and name.removeprefix("knockkit.") in MOVED
        return ModuleSpec(name, self) if moved else None

    def exec_module(self, module: ModuleType) -> None:
        names = MOVED[module.__name__.removeprefix("knockkit.")].split()
        homes = [import_module(f"knockkit.{name}") for name in names]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
        for home in homes:
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})


def install() -> None:
    """First in line, or Python would load a second copy of a module under its old folder's name."""
    sys.meta_path.insert(0, _Importer())
