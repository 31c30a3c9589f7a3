"""The user's function `(X, y, fdr, rng) -> mask`: loading it, calling it, checking its result."""

import inspect
import sys
import time
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from knockkit.base.arrays import Floats, Mask
from knockkit.base.checks import suggestion
from knockkit.studies.bench.rivals import Timed
from knockkit.studies.designs import Simulated

Method = Callable[..., Any]
# No worker can import a module of this name, so its functions are pickled with their code.
MODULE = "knockkit_user_method"


def load_function(file: str, name: str, namespace: Mapping[str, Any]) -> Method:
    """The function of this name in a Python file or, if `file` is empty, in a notebook's cells."""
    if file:
        namespace = _run_file(Path(file).expanduser().resolve())
    if not callable(namespace.get(name)):
        own = [
            key
            for key, value in namespace.items()
            if inspect.isfunction(value) and value.__module__ == namespace["__name__"]
        ]
        hint = suggestion(name, own) if own else "It defines no function at all."
        raise ValueError(
            f"{file or 'The notebook'} has no function {name!r}, which the parameter `function` "
            f"names. {hint}"
        )
    return namespace[name]


def takes_covariance(function: Method, name: str) -> bool:
    """Whether it has the argument `covariance`. Raise an error if the bench could not call it."""
    signature = inspect.signature(function)
    wanted = "covariance" in signature.parameters
    try:
        signature.bind("X", "y", "fdr", "rng", **({"covariance": None} if wanted else {}))
    except TypeError:
        raise TypeError(
            f"{name} must take (X, y, fdr, rng), and may take `covariance` after them; it takes "
            f"{signature}. To try a statistic or a sampler, write a function of those four that "
            "passes it to kk.select, and returns the result's .mask."
        ) from None
    return wanted


@dataclass(frozen=True)
class UserMethod:
    """The user's function, set up for one design. It may overwrite the arrays that it gets."""

    function: Method
    name: str
    design: str
    fdr: float
    covariance: Floats | None

    def __call__(self, data: Simulated, rng: np.random.Generator) -> Timed:
        given = {} if self.covariance is None else {"covariance": self.covariance.copy()}
        X, y, (n, p) = data.X.copy(), data.y.copy(), data.X.shape
        where = f"on the design {self.design!r} ({n} rows, {p} columns)"
        start = time.perf_counter()
        try:
            returned = self.function(X, y, self.fdr, rng, **given)
        except (Exception, SystemExit) as error:
            raise ValueError(
                f"{self.name} failed {where}. {_describe_error(error)} If it is not meant for such "
                "data, leave this design out of the parameter `designs`."
            ) from error
        seconds = time.perf_counter() - start
        return _as_mask(returned, p, f"{self.name} {where}"), seconds


def _as_mask(returned: Any, p: int, who: str) -> Mask:
    try:
        mask = np.asarray(returned)
    except ValueError:
        mask = np.asarray(None)
    if mask.shape == (p,) and mask.dtype.kind in "biuf" and np.isin(mask, (0, 1)).all():
        return mask.astype(bool)
    got = f"values of the type {mask.dtype}, in the shape {mask.shape}"
    if mask.ndim == 0:
        got = "None" if returned is None else f"one {type(returned).__name__}"
    raise ValueError(
        f"{who} must return a mask, with True or False for each of the {p} columns; it returned "
        f"{got}. From the numbers of the selected columns, np.isin(np.arange(X.shape[1]), numbers) "
        "makes one, and a result of kk.select has it as .mask."
    )


def _run_file(file: Path) -> dict[str, Any]:
    if file.suffix != ".py" or not file.is_file():
        raise ValueError(f"The parameter `file` must name a Python file, and {file} is none.")
    module = sys.modules[MODULE] = ModuleType(MODULE)
    module.__file__ = str(file)
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))  # It may import the files beside it.
    try:
        exec(compile(file.read_bytes(), file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(f"{file.name} could not be loaded. {_describe_error(error)}") from error
    finally:
        del sys.modules[MODULE]
    return vars(module)


def _describe_error(error: BaseException) -> str:
    """The error as a sentence, with the last line of the user's own file in its traceback."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" in line {own[-1].lineno} of {own[-1].name}" if own else ""
    return f"It raised {type(error).__name__}{place}: {str(error).rstrip('.')}."
