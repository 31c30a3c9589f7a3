"""How well the table predicts y, in words. It is a description, and enters no test."""

import numpy as np

from knockkit.base.arrays import Floats, Indices
from knockkit.calibrated.columns import Columns, ranks
from knockkit.calibrated.working_model import normal_scores
from knockkit.design import Design
from knockkit.families import FAMILIES

FOLDS = 5
# A ridge regression takes time min(n, p)^3. If min(n, p) exceeds this, this many rows are sampled.
MOST_ROWS = 1000
# A numeric or count y is replaced by its normal scores if its correlation with them is lower than
# this. Otherwise a few extreme rows would decide the figure.
NEARLY_NORMAL = 0.9


def how_predictable(table: Columns) -> tuple[bool, str]:
    """Whether a cross-validated ridge regression beats guessing, and a sentence on its score.

    If there are covariates, it must also beat the regression on the covariates alone.
    """
    design, covariates = table.design, table.design.groups < 0
    family, (rows, folds) = FAMILIES[design.family], _folds(design)
    y, scale = family.as_numbers(design.y), ""
    if family.is_amount and np.corrcoef(y, normal_scores(y))[0, 1] < NEARLY_NORMAL:
        y, scale = normal_scores(y), " of y's normal scores"
    Y = family.responses(y).T[rows]
    score, words = _describe(design, Y, _held_out(table.Z, rows, Y, folds))
    model = f"a ridge regression{scale} on all columns"
    sentence = f"In {FOLDS}-fold cross-validation, {model} {words}."
    least = 0.0
    if covariates.any():
        least, words = _describe(design, Y, _held_out(table.Z[:, covariates], rows, Y, folds))
        sentence += f" On the covariates alone it {words}."
    return round(score, 2) > max(round(least, 2), 0), sentence


def _folds(design: Design) -> tuple[Indices, Indices]:
    """The rows to use, and their folds. The rows of a unit share a fold."""
    rng, n = np.random.default_rng(0x666F6C6473), len(design.y)
    units = np.arange(n) if design.units is None else design.units
    places = rng.permutation(units.max() + 1)[units]
    rows = np.arange(n)
    if min(design.X.shape) > MOST_ROWS:
        rows = rng.choice(n, MOST_ROWS, replace=False)
    return rows, places[rows] % FOLDS


def _held_out(Z: Floats, rows: Indices, Y: Floats, folds: Indices) -> Floats:
    """Predict each fold by a ridge regression that is fitted and tuned on the other folds."""
    from sklearn.linear_model import RidgeCV

    if Z.shape[1] > len(rows):  # The rows' coordinates in their own span give the same fit.
        part = Z if len(rows) == len(Z) else Z[rows]
        values, vectors = np.linalg.eigh((part @ part.T).astype(float))
        scale, Z, rows = Z.shape[1], vectors * np.sqrt(values.clip(0)), np.arange(len(rows))
    else:
        scale = len(rows)
    predicted = np.empty(Y.shape)
    for fold in np.unique(folds):
        held = folds == fold
        ridge = RidgeCV(scale * np.logspace(-6, 2, 9)).fit(Z[rows[~held]], Y[~held])
        predicted[held] = ridge.predict(Z[rows[held]]).reshape(-1, Y.shape[1])
    return predicted


def _describe(design: Design, Y: Floats, predicted: Floats) -> tuple[float, str]:
    """A score that is 0 for guessing, and words for it."""
    family = FAMILIES[design.family]
    if family.is_amount:
        score = 1 - np.mean((Y - predicted) ** 2) / Y.var()
        return float(score), f"has an R-squared of {score:.2f}"
    if family.is_ordered:
        score = np.mean(ranks(Y) * ranks(predicted))
        target = "the log-rank scores of y" if family.is_censored else "y"
        return float(score), f"has a rank correlation of {score:.2f} with {target}"
    from sklearn.metrics import roc_auc_score

    area = np.mean([roc_auc_score(y, p) for y, p in zip(Y.T, predicted.T, strict=True) if y.std()])
    if Y.shape[1] == 1:
        Y, predicted = np.hstack([1 - Y, Y]), np.hstack([1 - predicted, predicted])
    right, commonest = np.mean(predicted.argmax(axis=1) == Y.argmax(axis=1)), Y.mean(axis=0).max()
    return float(area - 0.5), (
        f"puts {right:.0%} of the rows in the right class, where the commonest class holds "
        f"{commonest:.0%}, and has an area under the ROC curve of {area:.2f}"
    )
