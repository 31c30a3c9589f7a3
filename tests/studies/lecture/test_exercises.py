import numpy as np
import pytest

from knockkit.studies import check


@pytest.mark.parametrize(
    ("answer", "expected", "said"),
    [
        ([1, 2], np.array([1.0, 2.0]), "Correct."),
        ([1, 3], [1, 2], "1 of the 2 values are wrong"),
        (1, [1, 1], "an array of the shape (2,)"),
        ("many", 3, "made of numbers"),
        (None, 3, "not right"),
        (4, 3, "too large"),
        (False, True, "not right"),
        (" SDP", "sdp", "Correct."),
        (["b", "a"], {"a", "b"}, "Correct."),
        (3, {"a"}, "a set or a list"),
    ],
)
def test_feedback(answer, expected, said, capsys):
    check(answer, expected, hint="Think.")
    printed = capsys.readouterr().out
    assert said in printed and ("Think." in printed) == (said != "Correct.")
