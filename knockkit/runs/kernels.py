"""A kernel that is this very interpreter, whatever the user has registered or configured."""

import contextlib
import os
import signal
import sys
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

# The longest path that every system allows for a Unix socket, less the kernel's suffix.
LONGEST_SOCKET = 95


class Kernel:
    """One notebook's kernel. Another thread may stop it, with all its workers."""

    def __init__(self, environment: dict[str, str]) -> None:
        self.environment = environment
        self.why_stopped: str | None = None
        self._manager: AsyncKernelManager | None = None

    def manager_class(self, folder: Path) -> type[AsyncKernelManager]:
        """What papermill should start. `folder` is private to this run."""
        environment = self.environment | {
            "IPYTHONDIR": str(folder / "ipython"),
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # Or ipykernel 6's debugger warns at each start.
        }
        spec = KernelSpec(
            argv=[
                *(sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"),
                *("--IPKernelApp.ignore_cwd=True", "--HistoryManager.enabled=False"),
                "--IPKernelApp.log_level=CRITICAL",
            ],
            env={name: value.replace("$", "$$") for name, value in environment.items()},
            language="python",
        )
        socket, kernel = str(folder / "kernel"), self

        class Manager(AsyncKernelManager):
            kernel_spec = spec

            def __init__(self, **options: Any) -> None:
                # Kernels that start at the same moment race for ports, but not for private files.
                if os.name == "posix" and len(socket.encode()) <= LONGEST_SOCKET:
                    options |= {"transport": "ipc", "ip": socket}
                super().__init__(connection_file=str(folder / "kernel.json"), **options)
                kernel._manager = self

        return Manager

    def stop(self, why: str) -> None:
        self.why_stopped = self.why_stopped or why
        process = getattr(getattr(self._manager, "provisioner", None), "process", None)
        if process is not None and process.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL) if os.name == "posix" else process.kill()
