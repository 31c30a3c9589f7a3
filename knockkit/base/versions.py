"""The libraries whose versions can change a result."""

from importlib.metadata import version


def library_versions() -> dict[str, str]:
    names = "knockkit numpy scipy scikit-learn numba pandas statsmodels cvxpy"
    return {name: version(name) for name in names.split()}
