"""Every problem of a table in one error, so that one correction is enough."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any


class Refusal(ValueError):
    """An error that goes away if `columns` are left out and `words` are read as missing."""

    def __init__(
        self, message: str, columns: Iterable[Any] = (), words: Iterable[Any] = ()
    ) -> None:
        super().__init__(message)
        self.columns, self.words = tuple(dict.fromkeys(columns)), tuple(dict.fromkeys(words))


class Problems:
    """Collects the errors of steps that do not depend on each other."""

    def __init__(self) -> None:
        self.found: list[Refusal] = []

    @contextmanager
    def noted(self, *columns: Any) -> Iterator[None]:
        try:
            yield
        except Refusal as error:
            self.found.append(error)
        except ValueError as error:
            self.found.append(Refusal(str(error), columns))

    def raise_all(self, most: int = 20) -> None:
        if len(found := self.found) == 1:
            raise found[0]
        if found:
            lines = [f"The table has {len(found)} problems.", *map(str, found[:most])]
            lines += [f"And {len(found) - most} more."] * (len(found) > most)
            columns = (name for error in found for name in error.columns)
            raise Refusal("\n- ".join(lines), columns, (w for error in found for w in error.words))
