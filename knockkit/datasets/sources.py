"""Files of real data: read from KNOCKKIT_DATA, or else downloaded once, checked and cached."""

import os
import shutil
import warnings
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

with warnings.catch_warnings():
    # In Jupyter, pooch's import asks for a widget for a progress bar that is not used here.
    warnings.filterwarnings("ignore", "IProgress not found")
    import pooch


def data_folder() -> Path:
    """The folder in which the loaders look: KNOCKKIT_DATA if it is set, or else the cache."""
    return Path(os.environ.get("KNOCKKIT_DATA") or _cache()).expanduser()


def extra(package: str, why: str) -> Any:
    """Import a package that only one loader needs, or say how to install it."""
    try:
        return import_module(package)
    except ImportError:
        raise ImportError(
            f"{why}, which needs the package {package}. Install it with "
            f'`pip install {package}`, or `pip install ".[data]"` in the folder of knockkit.'
        ) from None


def _cache() -> Path:
    return Path(pooch.os_cache("knockkit"))


@dataclass(frozen=True)
class Source:
    """A data file with its address and checksum. `name` is its path within the data folder."""

    name: str
    url: str
    sha256: str

    def path(self) -> Path:
        if os.environ.get("KNOCKKIT_DATA"):
            return self._checked(data_folder() / self.name)
        return self.fetch(data_folder())

    def is_in(self, folder: Path) -> bool:
        file = folder / self.name
        return file.is_file() and pooch.file_hash(str(file)) == self.sha256

    def fetch(self, folder: Path) -> Path:
        """Put the file in `folder` unless it is there. Download it only if it is not at hand."""
        file = folder / self.name
        if self.is_in(folder):
            return file
        logger = pooch.get_logger()
        level = logger.level
        logger.setLevel("WARNING")  # Or a notebook would store pooch's message of the download.
        try:
            pooch.retrieve(
                self.url, self.sha256, file.name, file.parent, downloader=self._copy_or_download
            )
        except ValueError:
            raise self._missing("What was downloaded has the wrong checksum.") from None
        except OSError as error:
            raise self._missing(f"The download failed ({type(error).__name__}).") from None
        finally:
            logger.setLevel(level)
        return file

    def _copy_or_download(self, url: str, draft: str, _: object) -> None:
        if folder := next(filter(self.is_in, (data_folder(), _cache())), None):
            shutil.copyfile(folder / self.name, draft)
        else:
            pooch.HTTPDownloader(timeout=30)(url, draft, None)
        os.chmod(draft, 0o644)  # pooch's temporary file is private, and others may need the data.

    def _checked(self, file: Path) -> Path:
        if not file.is_file():
            raise self._missing(f"KNOCKKIT_DATA is set, and {file} does not exist.")
        if pooch.file_hash(str(file)) != self.sha256:
            raise ValueError(
                f"{file} is not the expected file: its sha256 should be {self.sha256}. "
                f"Download it again from {self.url}, and do not open and save it."
            )
        return file

    def _missing(self, cause: str) -> FileNotFoundError:
        return FileNotFoundError(
            f"The data file {self.name} is not available. {cause} On a machine with a network, "
            f"run `knockkit data FOLDER` or save {self.url} as FOLDER/{self.name}. Bring FOLDER "
            "here, and set the environment variable KNOCKKIT_DATA to it."
        )
