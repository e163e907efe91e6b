"""Runs the tool, shows its progress, and makes sure that it has ended."""

import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from typing import IO, Any

import pbnstac_tool

from .errors import InputError, NoStrategyError, PbnStacError, PbnStacWarning

DONE, BAD_INPUT, NO_STRATEGY = 0, 2, 3

# After an interrupt the tool has this long to save what it has; a second interrupt ends it at once.
SECONDS_TO_STOP = 20


def run(arguments: Sequence[str], progress: bool) -> tuple[dict[str, Any], tuple[str, ...]]:
    """A command's JSON result and its warnings."""
    with tempfile.TemporaryFile() as output:
        code, messages = _wait(_start(arguments, output), progress)
        output.seek(0)
        text = output.read()

    cautions = tuple(line.removeprefix("warning: ") for line in messages if line.startswith("warning: "))
    for caution in cautions:
        warnings.warn(caution, PbnStacWarning, stacklevel=4)
    if code in (DONE, NO_STRATEGY) and text:
        return json.loads(text), cautions
    raise _failure(code, messages)


def _start(arguments: Sequence[str], output: IO[bytes]) -> "subprocess.Popen[str]":
    # The tool stops when its input closes, which also happens if Python is killed. It is kept from the terminal's own signals.
    return subprocess.Popen(
        [pbnstac_tool.program(), arguments[0], "--json", *arguments[1:]],
        stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE, encoding="utf-8", errors="replace",
        env={**pbnstac_tool.environment(), "PBNSTAC_STOP_WITH_INPUT": "1"},
        start_new_session=os.name != "nt", creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))


def _wait(process: "subprocess.Popen[str]", progress: bool) -> tuple[int, list[str]]:
    assert process.stdin and process.stderr
    messages: list[str] = []
    try:
        for line in process.stderr:
            messages.append(line.rstrip())
            if progress and not line.startswith(("warning: ", "error: ")):
                print(line, end="", file=sys.stderr, flush=True)
        return process.wait(), messages
    finally:
        try:
            process.stdin.close()
            process.wait(SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            pass
        finally:
            process.kill()
            process.wait()
            process.stderr.close()


def _failure(code: int, messages: list[str]) -> PbnStacError:
    first = next((i for i, line in enumerate(messages) if line.startswith("error: ")), len(messages) - 1)
    message = "\n".join(messages[first:]).removeprefix("error: ") or f"The tool ended with code {code} and no message."
    return {BAD_INPUT: InputError, NO_STRATEGY: NoStrategyError}.get(code, PbnStacError)(message)
