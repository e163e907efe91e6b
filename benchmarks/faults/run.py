#!/usr/bin/env python3
"""Trains on a cluster whose processes are each in a network namespace, while its links are cut or delayed.

Nothing restarts a process. Fails if a run does not finish, ends worse than the undisturbed one, loses a checkpoint or an attractor,
or is written by two learners in turn. Needs Linux, root, iproute2 and redis-server.
"""

import argparse
import datetime
import itertools
import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from network import Network

DELAY_SECONDS, LONGEST_WAIT = 0.05, 600

# Every run makes the same number of updates. Frequent checkpoints time the recovery.
SETTINGS = ["hidden=64", "max_updates=3000", "good_enough=-1", "patience=0", "checkpoint_seconds=0.5"]

# How much worse than the undisturbed run one may end: other random numbers, and a replay buffer that starts anew, make this much difference.
LENGTH_FACTOR, FAILURE_MARGIN = 1.02, 0.005


@dataclass(frozen=True)
class Scenario:
    cut: str | None = None
    delay: float = 0
    has_second_learner: bool = False


SCENARIOS = {
    "undisturbed": Scenario(),
    "simulator": Scenario(cut="simulator1"),
    "learner": Scenario(cut="learner1"),
    "two-learners": Scenario(cut="learner1", has_second_learner=True),
    "redis": Scenario(cut="redis"),
    "client": Scenario(cut="client"),
    "delay": Scenario(delay=DELAY_SECONDS),
    "delay-learner": Scenario(cut="learner1", delay=DELAY_SECONDS),
    "delay-redis": Scenario(cut="redis", delay=DELAY_SECONDS),
}


@dataclass(frozen=True)
class Saved:
    time: float
    updates: int
    attractors: int


class Cluster:
    def __init__(self, tool: str, network: Network, folder: Path) -> None:
        self.tool, self.network, self.folder = tool, network, folder
        self.redis = f"{network.addresses['redis']}:6379"
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.variables = os.environ | {"PBNSTAC_TOKEN": secrets.token_hex(), "PBNSTAC_REDIS_PASSWORD": secrets.token_hex()}

    def start(self, host: str, *command: str) -> None:
        with open(self.folder / f"{host}.out", "wb") as out, open(self.folder / f"{host}.log", "wb") as log:
            self.processes[host] = subprocess.Popen(self.network.on(host, list(command)), cwd=self.folder, env=self.variables, stdout=out, stderr=log)

    def start_redis(self) -> None:
        # Its log of writes is never rewritten, since it is the evidence of who wrote what.
        self.start("redis", "redis-server", "--bind", self.network.addresses["redis"], "--requirepass", self.variables["PBNSTAC_REDIS_PASSWORD"],
                   "--appendonly", "yes", "--appendfsync", "always", "--auto-aof-rewrite-percentage", "0", "--save", "", "--maxmemory", "1gb")
        self.until(lambda: "Ready to accept" in self.output("redis"))

    def start_silos(self, *hosts: str) -> None:
        for host in hosts:
            address = self.network.addresses[host]
            self.start(host, self.tool, "silo", "--redis", self.redis, "--role", host[:-1], "--listen", address, "--threads", "1")
        self.until(lambda: all("Serving" in self.output(host) for host in hosts))

    def until(self, holds: Callable[[], bool]) -> None:
        deadline = time.monotonic() + LONGEST_WAIT
        while not holds():
            ended = [host for host, process in self.processes.items() if process.poll() is not None and (host != "client" or process.returncode)]
            require(not ended, f"{ended} ended")
            require(time.monotonic() < deadline, "it hangs")
            time.sleep(0.1)

    def output(self, host: str) -> str:
        return (self.folder / f"{host}.out").read_text()

    def events(self, host: str, start: str) -> list[tuple[float, dict[str, Any]]]:
        """The time and fields of each line of a silo's log whose message starts so."""
        lines = [json.loads(line) for line in (self.folder / f"{host}.log").read_text().split("\n")[:-1]]
        wanted = [line for line in lines if line["Message"].startswith(start)]
        return [(datetime.datetime.fromisoformat(line["Timestamp"]).timestamp(), line["State"]) for line in wanted]

    def checkpoints(self) -> list[Saved]:
        events = [event for host in self.processes if host.startswith("learner") for event in self.events(host, "Run run saved")]
        return sorted((Saved(when, fields["Updates"], fields["Attractors"]) for when, fields in events), key=lambda saved: saved.time)

    def writes(self) -> list[tuple[str, int]]:
        """The writer and the saved updates of each version of the run's record, in the order that Redis took them."""
        log = b"".join(file.read_bytes() for file in (self.folder / "appendonlydir").glob("*.incr.aof"))
        records = [json.loads(text) for text in re.findall(rb'\{"version":\d+,"writer":"[^"]+","value":\{"request":[^\r]*', log)]
        return [(record["writer"], record["value"]["status"]["saved_updates"]) for record in records]

    def stop(self) -> None:
        for process in self.processes.values():
            process.kill()
            process.wait()


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise SystemExit(f"Failed: {otherwise}.")


def check_nothing_is_lost(cluster: Cluster) -> None:
    writes = cluster.writes()
    turns = [writer for writer, _ in itertools.groupby(writer for writer, _ in writes)]
    require(len(writes) > 1, "Redis has logged no writes")
    require(len(turns) == len(set(turns)), "a learner wrote again after another had taken the run over")
    require(all(earlier[1] <= later[1] for earlier, later in itertools.pairwise(writes)), "a checkpoint was replaced by an older one")
    require(all(earlier.attractors <= later.attractors for earlier, later in itertools.pairwise(cluster.checkpoints())), "an attractor was lost")


def check_quality(result: dict[str, Any], undisturbed: dict[str, Any]) -> None:
    require(result["finished"], "the run did not finish")
    require((result["attractors"], result["registered"]) == (undisturbed["attractors"], undisturbed["registered"]), "it has other attractors")
    for agent in ("refined", "network"):
        require(result[agent]["mean_length"] <= LENGTH_FACTOR * undisturbed[agent]["mean_length"], f"the {agent} strategy is longer")
        require(result[agent]["failure_rate"] <= FAILURE_MARGIN + undisturbed[agent]["failure_rate"], f"the {agent} strategy fails more often")


def cut_and_heal(cluster: Cluster, host: str, seconds: float) -> tuple[float, float]:
    cluster.until(lambda: any(saved.updates > 0 for saved in cluster.checkpoints()))
    cluster.network.cut_off.add(host)
    cut = time.time()
    time.sleep(seconds)
    if "learner2" in cluster.processes:
        cluster.until(lambda: bool(cluster.events("learner2", "Run run opens")))
    cluster.network.cut_off.clear()
    return cut, time.time()


def describe_recovery(cluster: Cluster, host: str, cut: float, healed: float) -> str:
    # Checkpoints that hold more updates than the one before. The first after the cut may be of work that was done before it.
    gains = [later.time for earlier, later in itertools.pairwise(cluster.checkpoints()) if later.updates > earlier.updates]
    stalled, resumed = max(itertools.pairwise(gains), key=lambda pair: pair[1] - pair[0])
    require(gains[-1] > cut, "the run was over before the cut")
    text = f"longest stall {resumed - stalled:.0f} s, ending {resumed - cut:.0f} s after the cut"
    if host in ("redis", "client"):
        return text
    cluster.until(lambda: len(cluster.events(host, "Joined")) > 1)
    return f"{text}; a member again {cluster.events(host, 'Joined')[-1][0] - healed:.0f} s after the healing"


def train(tool: str, model: str, scenario: Scenario, cut_seconds: float, folder: Path, options: list[str]) -> tuple[dict[str, Any], str]:
    with Network(["redis", "learner1", "learner2", "simulator1", "simulator2", "client"]) as network:
        network.delay = scenario.delay
        cluster = Cluster(tool, network, folder)
        try:
            cluster.start_redis()
            cluster.start_silos("learner1", "simulator1", "simulator2")
            settings = [word for setting in SETTINGS for word in ("--setting", setting)]
            command = [tool, "train", model, "--cluster", cluster.redis, "--name", "run", "--threads", "1", "--json"]
            cluster.start("client", *command, *settings, *options)
            if scenario.has_second_learner:
                cluster.until(lambda: bool(cluster.events("learner1", "Run run opens")))
                cluster.start_silos("learner2")
            times = cut_and_heal(cluster, scenario.cut, cut_seconds) if scenario.cut else None
            cluster.until(lambda: cluster.processes["client"].poll() == 0)
            recovery = describe_recovery(cluster, scenario.cut, *times) if scenario.cut and times else "no cut"
            check_nothing_is_lost(cluster)
            return json.loads(cluster.output("client")), f"{len({writer for writer, _ in cluster.writes()})} writer(s); {recovery}"
        finally:
            cluster.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Any other option goes to pbnstac train.")
    parser.add_argument("tool", help="the pbnstac program")
    parser.add_argument("model")
    parser.add_argument("--only", nargs="+", choices=SCENARIOS, default=list(SCENARIOS), help="runs are compared only if undisturbed is among these")
    parser.add_argument("--cut", type=float, default=30, help="seconds; with two learners, at least until the second has taken over")
    arguments, options = parser.parse_known_args()
    tool, model = os.path.abspath(arguments.tool), os.path.abspath(arguments.model)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))

    undisturbed = None
    for name in (name for name in SCENARIOS if name in arguments.only):
        folder = Path(tempfile.mkdtemp(prefix=f"pbnstac-{name}-"))
        print(f"{name} (logs in {folder} until it has passed)", flush=True)
        result, recovery = train(tool, model, SCENARIOS[name], arguments.cut, folder, options)
        quality = ", ".join(f"{agent} {result[agent]['mean_length']:.3f} with {result[agent]['failure_rate']:.2%} failures"
                            for agent in ("refined", "network"))
        print(f"  {result['seconds']:.0f} s, {result['updates']} updates, {result['registered']} attractors, {quality}\n  {recovery}", flush=True)
        if name == "undisturbed":
            undisturbed = result
        check_quality(result, undisturbed or result)
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
