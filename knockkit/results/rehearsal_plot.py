"""The plot of a rehearsal's error rates and power."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

SIZE = 8, 3.4
STYLES = (("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"))
GUIDE = {"color": "black", "linestyle": "--", "linewidth": 0.8}
RATES = {"fdr": "false discovery rate", "pfer": "mean number of false discoveries"}


def plot_rehearsal(
    rates: pd.DataFrame,
    level: float,
    power: pd.DataFrame,
    wanted: float,
    scale: str,
    figure: Figure | None,
) -> Figure:
    """Draw the error rate for each shape of response, and the power against the effect size.

    `rates` and `power` each have a column of estimates and one of their standard errors.
    """
    if figure is None:
        figure = plt.figure(figsize=SIZE, layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    for (shape, rate), (colour, marker) in zip(rates.iterrows(), STYLES, strict=True):
        look, curve = {"color": colour, "marker": marker, "capsize": 3}, power.loc[shape]
        left.errorbar([shape], *rate, **look, clip_on=False)
        right.errorbar(curve.index, curve["power"], curve["power_se"], **look, label=shape)

    left.axhline(level, **GUIDE, label=f"level {level:g}")
    highest = max(level, rates.sum(axis=1).max())
    left.set(xlim=(-0.5, 2.5), ylim=(0, 1.3 * highest), ylabel=RATES[rates.columns[0]])
    left.set(xlabel="planted response", title="Errors, ± 1 standard error")
    left.legend(loc="upper left")

    right.axhline(wanted, **GUIDE, label=f"{wanted:.0%} power")
    right.set(xscale="log", ylim=(-0.03, 1.03), ylabel="share of effects found", title="Power")
    right.set_xlabel(f"effect per SD of a variable ({scale})")
    right.set_xticks(curve.index, [f"{size:g}" for size in curve.index])
    right.minorticks_off()
    right.legend(loc="best")
    return figure
