"""The installed command, training with and without its extra, and stopping."""

import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pytest

import pbnstac
import pbnstac_tool

COMMAND = Path(sys.executable).with_name("pbnstac")
ENDLESS = "import pbnstac, sys; pbnstac.load(sys.argv[1]).attractors(starts=10**12, threads=1, time='1h')"


def test_the_command_gives_the_tool_s_output_and_exit_code() -> None:
    assert subprocess.run([COMMAND, "example"]).returncode == 0
    assert "11 genes" in subprocess.run([COMMAND, "check", "myeloid.bnet"], capture_output=True, text=True).stdout
    assert subprocess.run([COMMAND, "check", "absent.bnet"]).returncode == 2


def test_without_the_extra_training_says_in_one_line_what_to_install(myeloid: pbnstac.Model) -> None:
    ran = subprocess.run([COMMAND, "train", myeloid.path, "--json"], capture_output=True, text=True)
    [line] = ran.stderr.splitlines()
    assert (ran.returncode, ran.stdout, Path("runs").exists()) == (1, "", False)
    assert 'pip install "pbnstac[train]"' in line


def test_a_library_that_libtorch_lacks_is_named(myeloid: pbnstac.Model, libtorch: Path) -> None:
    next(libtorch.glob("libgomp*")).unlink()
    with pytest.raises(pbnstac.PbnStacError, match=r"\ATraining needs .*libgomp.*\Z"):
        myeloid.train()


def test_with_the_extra_it_trains_and_the_run_then_answers_without_it(myeloid: pbnstac.Model, libtorch: Path) -> None:
    run = myeloid.train(out="run", setting={"max_updates": 100})
    assert (run.refined.pairs, run.refined.reachable_failure_rate) == (30, 0)
    assert list(run.to_pandas()["agent"]) == ["refined", "network"]

    libtorch.rename(libtorch.with_name("gone"))
    assert run.plan(source="A6", target="A3")[0].mean_length == 1
    run.save_report("run.html")
    assert "myeloid" in Path("run.html").read_text()


def test_conda_s_libtorch_gets_conda_s_own_libraries(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    for folder in ("conda-meta", "lib/site/torch/lib"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "lib" / "libstdc++.so.6").touch()
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    monkeypatch.setattr(sys, "path", [])
    assert "LD_LIBRARY_PATH" not in pbnstac_tool.environment()
    sys.path.append(str(tmp_path / "lib" / "site"))
    assert pbnstac_tool.environment()["LD_LIBRARY_PATH"] == str(tmp_path / "lib")


@pytest.mark.skipif(sys.platform != "linux", reason="It looks for the tool under /proc.")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_process_is_left_behind(myeloid: pbnstac.Model, ending: signal.Signals) -> None:
    with subprocess.Popen([sys.executable, "-c", ENDLESS, myeloid.path], stderr=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)) as python:
        try:
            assert python.stderr and "Measuring basins" in python.stderr.readline()
            [tool] = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().split()
            python.send_signal(ending)
            assert ("KeyboardInterrupt" in python.stderr.read()) == (ending == signal.SIGINT)
        finally:
            python.kill()
    assert eventually(lambda: not Path(f"/proc/{tool}/exe").exists())


def eventually(holds: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + 60
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.05)
    return holds()
