"""Running methods on the bench's data sets, and finding the rivals' results in the record."""

import io
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from knockkit.base.checks import check_choice, check_count, check_level
from knockkit.base.locations import RECORDS
from knockkit.base.seeds import stream
from knockkit.runs.scoreboard import read_stored_run
from knockkit.samplers.gaussian import Gaussian
from knockkit.studies.bench.designs import DESIGNS, SimulationDesign
from knockkit.studies.bench.rivals import (
    COPIES,
    RIVALS,
    Rivals,
    Timed,
    exact_sampler,
    knockoff_plus,
)
from knockkit.studies.bench.user_method import Method, UserMethod, takes_covariance
from knockkit.studies.designs import Simulated
from knockkit.studies.lecture.replication import replicate

RECORD, STORED_TABLE = RECORDS / "your_method.ipynb", "results"
KEYS = ["design", "data_set"]

# One run of some methods on a data set. knockoff+ is always among them, as the unit of time.
Runner = Callable[[Simulated, np.random.Generator], dict[str, Timed]]


class Bench:
    """Simulated data sets on which to compare a method with six known ones.

    A data set depends only on its design, its number and the seed. Every method is run twice on
    each. A row of results has these columns:

    - `fdp` and `power`, the means of the two runs;
    - `stability`, the Jaccard index of the two selections, which is missing if both are empty;
    - `time`, as a multiple of the time that knockoff+ took on the same machine;
    - `checksum`, which identifies the data set.
    """

    def __init__(
        self,
        designs: Sequence[str],
        *,
        fdr: float,
        replicates: int,
        seed: int,
        paper_sizes: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        check_level("fdr", fdr)
        check_count("replicates", replicates)
        check_count("seed", seed, least=0)
        for name in designs:
            check_choice("Each of the designs", name, tuple(DESIGNS))
        self.designs = {name: DESIGNS[name](paper_sizes) for name in designs}
        self.fdr, self.replicates, self.seed, self.n_jobs = fdr, replicates, seed, n_jobs
        self._samplers = {name: exact_sampler(one.covariance) for name, one in self.designs.items()}

    def data(self, design: str, number: int) -> Simulated:
        return _data(self.designs[design], design, number, self.seed)

    def run(self, function: Method, name: str | None = None) -> pd.DataFrame:
        """The results of a function `(X, y, fdr, rng) -> mask`, as the method "name()"."""
        label = f"{name or function.__name__}()"
        wants_covariance = takes_covariance(function, label)
        runners: dict[str, Runner] = {}
        for key, design in self.designs.items():
            covariance = design.covariance if wants_covariance else None
            user_method = UserMethod(function, label, key, self.fdr, covariance)
            runners[key] = _BesideKnockoffPlus(user_method, self._samplers[key])
        results = self._compute(runners, self._cases())
        return results[results["method"] == label].reset_index(drop=True)

    def rivals(self, draws: int, *, use_record: bool = True) -> pd.DataFrame:
        """The results of the six known methods, from the record where it has the same data set.

        The column `stored` says which rows those are. The others are computed.
        """
        parts = [self._stored(draws)] if use_record and RECORD.exists() else []
        known = {case for part in parts for case in part[KEYS].itertuples(index=False, name=None)}
        if missing := [case for case in self._cases() if case not in known]:
            runners: dict[str, Runner] = {}
            for name in {name for name, _ in missing}:
                more_copies = exact_sampler(self.designs[name].covariance, COPIES)
                runners[name] = Rivals(self._samplers[name], more_copies, self.fdr, draws)
            parts.append(self._compute(runners, missing).assign(stored=False))
        return pd.concat([part for part in parts if len(part)], ignore_index=True)

    def _cases(self) -> list[tuple[str, int]]:
        """Each design and data set. Designs alternate, so that a failure on any shows early."""
        return [(name, number) for number in range(self.replicates) for name in self.designs]

    def _compute(self, runners: dict[str, Runner], cases: list[tuple[str, int]]) -> pd.DataFrame:
        table = replicate(
            partial(_experiment, self.designs, runners, self.seed),
            {"case": [f"{name}/{number}" for name, number in cases]},
            replicates=1,
            seed=self.seed,
            n_jobs=self.n_jobs,
        )
        return table.drop(columns=["case", "replicate"])

    def _stored(self, draws: int) -> pd.DataFrame:
        record = read_stored_run(RECORD)
        table = pd.read_json(io.StringIO((record.tables or {})[STORED_TABLE]), orient="table")
        table = table[
            table["method"].isin(RIVALS)
            & table["design"].isin(self.designs)
            & (table["data_set"] < self.replicates)
            & ((record.parameters["fdr"], record.parameters["draws"]) == (self.fdr, draws))
        ]
        cases = [*table[KEYS].itertuples(index=False, name=None)]
        checksums = {case: _checksum(self.data(*case)) for case in set(cases)}
        same = np.isclose(table["checksum"], [checksums[case] for case in cases], rtol=1e-5, atol=0)
        return table[same].assign(stored=True)


@dataclass(frozen=True)
class _BesideKnockoffPlus:
    user_method: UserMethod
    sampler: Gaussian

    def __call__(self, data: Simulated, rng: np.random.Generator) -> dict[str, Timed]:
        own, other = rng.spawn(2)
        return {
            self.user_method.name: self.user_method(data, own),
            "knockoff+": knockoff_plus(data, self.user_method.fdr, self.sampler, other),
        }


def _experiment(
    designs: dict[str, SimulationDesign],
    runners: dict[str, Runner],
    seed: int,
    rng: np.random.Generator,
    case: str,
) -> Iterator[dict[str, Any]]:
    name, _, number = case.rpartition("/")
    data = _data(designs[name], name, int(number), seed)
    first, second = (runners[name](data, own) for own in rng.spawn(2))
    unit = first["knockoff+"][1] + second["knockoff+"][1]
    for method, (one, seconds) in first.items():
        other, more_seconds = second[method]
        scores, either = (data.score(one), data.score(other)), np.sum(one | other)
        yield {
            "design": name,
            "data_set": int(number),
            "method": method,
            "fdp": np.mean([score["fdp"] for score in scores]),
            "power": np.mean([score["power"] for score in scores]),
            "stability": np.sum(one & other) / either if either else np.nan,
            "time": (seconds + more_seconds) / unit,
            "checksum": _checksum(data),
        }


def _data(design: SimulationDesign, name: str, number: int, seed: int) -> Simulated:
    return design.draw(stream(seed, zlib.crc32(name.encode()), number))


def _checksum(data: Simulated) -> float:
    """|X'y|, which tells data sets apart, and which rounding errors hardly change."""
    return float(np.linalg.norm(data.y @ data.X))
