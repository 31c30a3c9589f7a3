"""Where the user's method exceeds the level, and where it beats the best rival that does not."""

import pandas as pd

from knockkit.studies.bench.rivals import RIVALS
from knockkit.studies.lecture.estimates import FEWEST_REPLICATES, Estimate

# For each kind of finding, the chance of a false one on any design. Each design's interval gets an
# equal part of it, which is Bonferroni's correction.
FAMILYWISE_ERROR = 0.05
# A mean this far over the level is in doubt, even if its interval is too wide to settle that.
MARGIN = 0.03


def standing(results: pd.DataFrame, fdr: float) -> pd.DataFrame:
    """Compare the user's method, the one in `results` that is no rival, on each design.

    A method `exceeds` the level if the confidence interval for its false discovery rate lies above
    it. The `rival` is the most powerful known method that does not. `gain` is the user's power
    minus that rival's, paired by data set. The user's method is `ahead` or `behind` if the interval
    for the gain excludes zero. It is never ahead where it exceeds the level, or where its false
    discovery rate is `in_doubt`.
    """
    (name,) = set(results["method"]) - set(RIVALS)
    miscoverage, rows = FAMILYWISE_ERROR / results["design"].nunique(), []
    for design, here in results.groupby("design", sort=False):
        wide = here.pivot(index="data_set", columns="method", values=["fdp", "power"])
        rates = {method: Estimate.of(values) for method, values in wide["fdp"].items()}
        exceeds = {method: rate.interval(miscoverage)[0] > fdr for method, rate in rates.items()}
        valid = [method for method in RIVALS if not exceeds[method]]
        power = wide["power"]
        row = {"design": design, "method": name, "fdr": rates[name], "exceeds": exceeds[name]}
        row |= {"power": power[name].mean(), "rival": "", "ahead": False, "behind": False}
        row["in_doubt"] = not exceeds[name] and rates[name].value > fdr + MARGIN
        if valid:
            rival = power[valid].mean().idxmax()
            gain = Estimate.of(power[name] - power[rival])
            low, high = gain.interval(miscoverage)
            row |= {"rival": rival, "gain": gain}
            row["ahead"] = low > 0 and not (row["exceeds"] or row["in_doubt"])
            row["behind"] = high < 0
        rows.append(row)
    return pd.DataFrame(rows).set_index("design")


def headline(results: pd.DataFrame, fdr: float) -> str:
    """`standing` in words, with standard errors in brackets."""
    table = standing(results, fdr)
    name, count = table["method"].iloc[0], table["fdr"].iloc[0].replicates
    if count < FEWEST_REPLICATES:
        return f"To judge {name}, raise replicates from {count} to at least {FEWEST_REPLICATES}."

    def where(column: str) -> str:
        return ", ".join(table.index[table[column]])

    lines = [f"{name} at the level {fdr:g}, on {count} data sets of each design:"]
    if where("exceeds"):
        lines.append(f"It exceeds the level on: {where('exceeds')}.")
    elif not where("in_doubt"):
        lines.append("It is not seen to exceed the level on any design.")
    if where("in_doubt"):
        lines.append(f"It may exceed the level on: {where('in_doubt')}. Raise replicates to tell.")
    if where("ahead"):
        lines.append(f"It beats the best valid method on: {where('ahead')}.")
    else:
        lines.append("It is not seen to beat the best valid method on any design.")
    width = max(map(len, table.index))
    for row in table.itertuples():
        line = f"  {row.Index:{width}}  FDR {row.fdr.value:.3f} ({row.fdr.standard_error:.3f})"
        line += f", power {row.power:.2f}"
        if row.exceeds:
            line += ": over the level"
        elif row.in_doubt:
            line += ": perhaps over the level"
        elif row.rival:
            line += f": {row.gain.value:+.2f} ({row.gain.standard_error:.2f}) against {row.rival}"
        lines.append(line)
    return "\n".join(lines)
