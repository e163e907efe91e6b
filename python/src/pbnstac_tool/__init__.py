"""The `pbnstac` command, and the build of the tool behind it. It is apart from the package `pbnstac` so that it starts quickly."""

import os
import sys


def program() -> str:
    """The bundled tool, unless PBNSTAC_TOOL names another."""
    return os.environ.get("PBNSTAC_TOOL") or os.path.join(os.path.dirname(__file__), "bin", "pbnstac.exe" if os.name == "nt" else "pbnstac")


def environment() -> dict[str, str]:
    """This process's variables, and where PyTorch keeps libtorch if it is installed."""
    folders = (os.path.abspath(os.path.join(entry, "torch", "lib")) for entry in sys.path)
    libtorch = next(filter(os.path.isdir, folders), None)
    if libtorch is None:
        return dict(os.environ)
    variables = {"PBNSTAC_LIBTORCH": libtorch, **os.environ}

    # Conda's libtorch needs conda's C++ library, and the tool would already have loaded the system's older one.
    libraries = os.path.join(sys.base_prefix, "lib")
    if os.path.isdir(os.path.join(sys.base_prefix, "conda-meta")) and os.path.exists(os.path.join(libraries, "libstdc++.so.6")):
        variables["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [os.environ.get("LD_LIBRARY_PATH"), libraries]))
    return variables


def main() -> int:
    arguments = [program(), *sys.argv[1:]]
    if os.name != "nt":
        os.execve(arguments[0], arguments, environment())

    # Windows cannot replace a process. The tool gets Ctrl-C from the console itself, and has to be waited for.
    import signal
    import subprocess
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(arguments, env=environment()).returncode
