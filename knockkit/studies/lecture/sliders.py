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
    """Show the figure that `draw` makes, with a slider over the values given for each argument.

    A slider starts at its argument's default in `draw`, or else at its first value. Under papermill
    or nbclient nobody can move it, so `draw` is called once and no widget is stored. `draw` makes
    one new figure, and should take no random numbers: later cells would depend on the slider.

    >>> def draw(power=2):
    ...     plt.figure().gca().plot(np.arange(5) ** power)
    >>> slider(draw, power=range(1, 5))
    >>> plt.gca().lines[0].get_ydata()
    array([ 0,  1,  4,  9, 16])
    >>> plt.close()
    """
    if not stops:
        raise ValueError("There is nothing to slide. Name an argument: slider(draw, t=[1, 2, 3]).")
    values = {name: list(each) for name, each in stops.items()}
    start = {name: _start(draw, name, each) for name, each in values.items()}
    if _is_live():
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


def _is_live() -> bool:
    """Whether a person runs the cell: Jupyter offers the kernel a keyboard, and nbclient none."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and bool(kernel.get_parent().get("content", {}).get("allow_stdin"))


def _show_sliders(
    draw: Callable[..., object], values: dict[str, list[Any]], start: dict[str, Any]
) -> None:
    """The picture is an output of its own, so that a saved notebook keeps it without a kernel."""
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
