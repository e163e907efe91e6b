"""The tests use the installed package. .ci/python builds its wheel, and installs it where there is no .NET."""

import os
import shutil
from pathlib import Path

import pytest

import pbnstac

ROOT = Path(__file__).resolve().parents[2]


def require(present: object, what: str) -> None:
    if not present:
        (pytest.fail if os.environ.get("PBNSTAC_REQUIRE_ALL") == "1" else pytest.skip)(f"This needs {what}.")


@pytest.fixture(autouse=True)
def scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def myeloid() -> pbnstac.Model:
    return pbnstac.load(ROOT / "examples" / "myeloid.bnet")


@pytest.fixture
def chromium() -> str:
    found = shutil.which("chromium")
    require(found, "chromium")
    return str(found)


@pytest.fixture
def libtorch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """Installs a package `torch` that is laid out as PyTorch's, and has the libtorch of the .NET build."""
    built = ROOT / "artifacts" / "bin" / "Cli" / "debug" / "runtimes" / "linux-x64" / "native"
    require(built.is_dir(), "dotnet build on Linux")
    folder = tmp_path / "site" / "torch" / "lib"
    folder.mkdir(parents=True)
    for pattern in ("libtorch*", "libc10*", "libgomp*"):
        for library in built.glob(pattern):
            (folder / library.name).symlink_to(library)
    monkeypatch.syspath_prepend(tmp_path / "site")
    return folder
