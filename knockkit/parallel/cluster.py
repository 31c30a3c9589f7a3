"""Reaching a dask cluster, or saying quickly why it cannot be reached."""

from typing import Any

SECONDS_TO_ANSWER = 5


def connect(address: str) -> Any:
    """A client of the scheduler at `address`, which has at least one worker."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            'A scheduler needs dask. In the project\'s folder, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=SECONDS_TO_ANSWER)
    except (OSError, ValueError):
        raise ConnectionError(
            f"No dask scheduler answers at {address!r}. Start one with `dask scheduler`, and give "
            "the address that it prints, such as tcp://HOST:8786."
        ) from None
    try:
        client.wait_for_workers(1, timeout=2 * SECONDS_TO_ANSWER)
    except TimeoutError:
        client.close()
        raise ConnectionError(
            f"The scheduler at {address!r} has no workers. Start some with `dask worker {address}`."
        ) from None
    return client
