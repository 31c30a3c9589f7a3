"""A figure with sliders for those who run a notebook, and a still picture for those who read it."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython import get_ipython
from IPython.display import DisplayHandle, display
from matplotlib.figure import Figure

from knockkit.studies.lecture import attribution


def slider(draw: Callable[..., object], /, **stops: Iterable[Any]) -> None:
    """Show a figure with a slider for each of some arguments of the function that draws it.

    Under papermill or nbclient nobody can move a slider, so the figure is drawn once and no widget
    is stored.

    Parameters
    ----------
    draw : callable
        A function that makes one new matplotlib figure. It should not draw from a random generator
        that later cells use, or their results would depend on how the slider was moved.
    **stops : iterable
        For an argument of `draw`, the values that its slider offers. The slider starts at the
        argument's default, which must be among them, or at the first value if there is no default.

    See Also
    --------
    panels : Make the figure.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from knockkit.studies import panels, slider
    >>> def draw(power=2):
    ...     panels(1).plot(np.arange(5) ** power)
    >>> slider(draw, power=range(1, 5))
    >>> plt.gca().lines[0].get_ydata()
    array([ 0,  1,  4,  9, 16])
    """
    if not stops:
        raise ValueError("There is nothing to slide. Name an argument: slider(draw, t=[1, 2, 3]).")
    values = {name: list(each) for name, each in stops.items()}
    start = {name: _start(draw, name, each) for name, each in values.items()}
    if _is_interactive():
        _show_sliders(draw, values, start)
    else:
        draw(**start)


def _start(draw: Callable[..., object], name: str, values: list[Any]) -> Any:
    arguments = inspect.signature(draw).parameters
    if name not in arguments:
        raise ValueError(f"The function has no argument {name!r}. It takes {list(arguments)}.")
    if not values:
        raise ValueError(f"The slider for {name!r} has no values. Give it at least one.")
    default = arguments[name].default
    if default is inspect.Parameter.empty:
        return values[0]
    if default not in values:
        raise ValueError(
            f"The slider for {name!r} starts at the function's default, {default}, which is not "
            "among its values. Add it to them, or change the default."
        )
    return default


def _is_interactive() -> bool:
    """Whether a person runs the cell. Jupyter allows keyboard input, and nbclient does not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


def _show_sliders(
    draw: Callable[..., object], values: dict[str, list[Any]], start: dict[str, Any]
) -> None:
    """Show the sliders, and the figure as a separate output that a saved notebook keeps."""
    from ipywidgets import SelectionSlider

    sliders = {
        name: SelectionSlider(
            options=[(_label(value), value) for value in each],
            index=each.index(start[name]),
            description=name.replace("_", " "),
            style={"description_width": "initial"},
            layout={"width": "min(100%, 36em)"},
        )
        for name, each in values.items()
    }

    def figure() -> Figure:
        draw(**{name: each.value for name, each in sliders.items()})
        drawn = plt.gcf()
        if attribution.current:  # A slider is moved long after its cell has run.
            attribution.write_caption(drawn, "this run")
        plt.close(drawn)
        return drawn

    picture = DisplayHandle()
    display(*sliders.values())
    picture.display(figure())
    for each in sliders.values():
        each.observe(lambda _: picture.update(figure()), "value")


def _label(value: Any) -> str:
    return f"{value:.3g}" if isinstance(value, float | np.floating) else str(value)
