"""Builds the wheel (PEP 517): the Python source, and a self-contained build of the tool without libtorch.

It needs only the standard library and the .NET SDK, so pip has nothing to download first.
"""

import base64
import hashlib
import os
import platform
import shutil
import subprocess
import tempfile
import tomllib
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from xml.etree import ElementTree

PYTHON = Path(__file__).resolve().parents[1]
ROOT = PYTHON.parent

# The systems for which the solver and libtorch both exist, with the oldest version that the tool's own libraries accept.
WHEEL_PLATFORMS = {"linux-x64": "manylinux_2_28_x86_64", "win-x64": "win_amd64", "osx-arm64": "macosx_14_0_arm64"}
RUNTIMES = {("Linux", "x86_64"): "linux-x64", ("Windows", "AMD64"): "win-x64", ("Darwin", "arm64"): "osx-arm64"}


class UnsupportedOperation(Exception):
    """Tells a build front end that there is no source archive."""


def build_sdist(sdist_directory: str, config_settings: Mapping[str, str] | None = None) -> str:
    raise UnsupportedOperation("The wheel is built from a clone of the whole repository. Use: pip wheel ./python")


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Mapping[str, str] | None = None) -> str:
    """Spares pip a build that it would make only to learn the name and the version."""
    for name, content in _metadata(_runtime(config_settings)):
        path = Path(metadata_directory, name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    return _dist_info()


def build_wheel(wheel_directory: str, config_settings: Mapping[str, str] | None = None, metadata_directory: str | None = None) -> str:
    runtime = _runtime(config_settings)
    name = f"pbnstac-{_version()}-{_tag(runtime)}.whl"
    with tempfile.TemporaryDirectory(prefix="pbnstac-") as scratch:
        tool = _publish(runtime, Path(scratch))
        files = [*_files(PYTHON / "src", ""), *_files(tool, "pbnstac_tool/bin/"), *_metadata(runtime)]
    _write(Path(wheel_directory, name), files)
    return name


def _runtime(config_settings: Mapping[str, str] | None) -> str:
    """This machine's, unless another is asked for with --config-settings runtime=win-x64."""
    here = (platform.system(), platform.machine())
    runtime = (config_settings or {}).get("runtime") or RUNTIMES.get(here, " ".join(here))
    if runtime not in WHEEL_PLATFORMS:
        raise SystemExit(f"There is no build of PbnStac for {runtime}, only for {', '.join(WHEEL_PLATFORMS)}.")
    return runtime


def _publish(runtime: str, scratch: Path) -> Path:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building PbnStac from its source needs the .NET 10 SDK, and dotnet is not on the path. A wheel needs neither.")
    command = [
        dotnet, "publish", os.fspath(ROOT / "src" / "Cli"), "--runtime", runtime, "--self-contained", "-nodeReuse:false",
        "--artifacts-path", os.fspath(scratch / "artifacts"), "--output", os.fspath(scratch / "tool"),
        "-p:WithLibtorch=false", "-p:PublishReadyToRun=true", "-p:RunAnalyzers=false", "-p:DebugType=none",
        "-p:PublishDocumentationFile=false", "-p:PublishReferencesDocumentationFiles=false",
    ]
    if subprocess.run(command, cwd=ROOT).returncode != 0:
        raise SystemExit("The build of the tool failed; the lines above say why.")
    return scratch / "tool"


def _files(folder: Path, prefix: str) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            yield prefix + path.relative_to(folder).as_posix(), path.read_bytes()


def _metadata(runtime: str) -> Iterator[tuple[str, bytes]]:
    project = tomllib.loads((PYTHON / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    fields = [
        "Metadata-Version: 2.4", f"Name: {project['name']}", f"Version: {_version()}", f"Summary: {project['description']}",
        f"Requires-Python: {project['requires-python']}", f"License-Expression: {project['license']}", "License-File: LICENSE",
        "Description-Content-Type: text/markdown",
    ]
    fields += [f"Requires-Dist: {package}" for package in project["dependencies"]]
    for extra, packages in project["optional-dependencies"].items():
        fields += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {package}; extra == "{extra}"' for package in packages)]
    texts = {
        "METADATA": [*fields, "", (ROOT / "README.md").read_text(encoding="utf-8")],
        "WHEEL": ["Wheel-Version: 1.0", "Generator: pbnstac", "Root-Is-Purelib: false", f"Tag: {_tag(runtime)}"],
        "entry_points.txt": ["[console_scripts]", *(f"{name} = {function}" for name, function in project["scripts"].items())],
    }
    for name, lines in texts.items():
        yield f"{_dist_info()}/{name}", "".join(line + "\n" for line in lines).encode()
    yield f"{_dist_info()}/licenses/LICENSE", (ROOT / "LICENSE").read_bytes()


def _write(wheel: Path, files: list[tuple[str, bytes]]) -> None:
    record = f"{_dist_info()}/RECORD"
    rows = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files] + [f"{record},,\n"]
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in [*files, (record, "".join(rows).encode())]:
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, so that the mode counts wherever the wheel is built
            entry.external_attr = (0o100755 if name == "pbnstac_tool/bin/pbnstac" else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


def _version() -> str:
    return ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version", "")


def _dist_info() -> str:
    return f"pbnstac-{_version()}.dist-info"


def _tag(runtime: str) -> str:
    return f"py3-none-{WHEEL_PLATFORMS[runtime]}"
