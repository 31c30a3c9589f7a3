import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def X():
    return pd.DataFrame(np.random.default_rng(0).standard_normal((60, 4)), columns=list("abcd"))


@pytest.fixture
def y():
    return pd.Series(np.random.default_rng(1).standard_normal(60), name="outcome")
