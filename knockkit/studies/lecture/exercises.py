"""Feedback on a student's answer."""

from typing import Any

import numpy as np


def check(answer: Any, expected: Any, *, hint: str, tolerance: float = 1e-6) -> None:
    """Print whether the answer to an exercise is right, and a hint if it is not.

    A wrong answer raises no error, so the rest of the notebook still runs.

    Parameters
    ----------
    answer : object
        The student's answer. The placeholder ``...`` means that there is none yet.
    expected : float, bool, array_like, str or set
        The right answer. A string is compared without regard to case.
    hint : str
        What to tell a student whose answer is wrong.
    tolerance : float, default 1e-6
        The largest absolute difference at which two numbers count as equal.

    See Also
    --------
    assert_at_most : A check that stops the notebook when it fails.

    Examples
    --------
    >>> from knockkit.studies import check
    >>> check(10, 1 / 0.1, hint="Set the losses to zero.")
    Correct.
    >>> check(9, 1 / 0.1, hint="Set the losses to zero.")
    Not yet: that is too small. Hint: Set the losses to zero.
    >>> check(..., 1 / 0.1, hint="Set the losses to zero.")
    No answer yet. Assign yours to `answer` in the cell above, and run both cells.
    """
    if answer is ...:
        print("No answer yet. Assign yours to `answer` in the cell above, and run both cells.")
    elif fault := _fault(answer, expected, tolerance):
        print(f"Not yet: {fault}. Hint: {hint}")
    else:
        print("Correct.")


def _fault(answer: Any, expected: Any, tolerance: float) -> str:
    """What is wrong with the answer, in words. The text is empty if it is right."""
    if isinstance(expected, str):
        same = isinstance(answer, str) and answer.strip().lower() == expected.lower()
        return "" if same else "that is not the word"
    if isinstance(expected, set):
        try:
            return "" if set(answer) == expected else "that is not the right set"
        except TypeError:
            return "the answer is a set or a list"
    wanted = np.asarray(expected, dtype=float)
    shape = "one value" if wanted.ndim == 0 else f"an array of the shape {wanted.shape}"
    try:
        given = np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        return f"the answer is {shape}, made of numbers or of True and False"
    if given.shape != wanted.shape:
        return f"the answer is {shape}"
    wrong = ~np.isclose(given, wanted, rtol=0, atol=tolerance)
    if not wrong.any():
        return ""
    if wanted.ndim:
        return f"{wrong.sum()} of the {wrong.size} values are wrong"
    if isinstance(expected, bool | np.bool_) or np.isnan(given):
        return "that is not right"
    return f"that is too {'large' if given > wanted else 'small'}"
