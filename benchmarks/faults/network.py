"""A network of Linux namespaces whose links can be cut and delayed. It has no route to anywhere else.

Each host has one TUN device, and a thread here carries the packets between them. So it needs no netem, which not every kernel has.
"""

import collections
import ctypes
import fcntl
import os
import select
import socket
import struct
import subprocess
import threading
import time

CLONE_NEWNET, TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x40000000, 0x400454CA, 0x0001, 0x1000

# Jumbo frames keep the carrying thread's share of the processor small.
MTU = 9000


def ip(*arguments: str) -> None:
    subprocess.run(["ip", *arguments], check=True)


class Network:
    def __init__(self, hosts: list[str]) -> None:
        self.addresses = {host: f"10.0.0.{number}" for number, host in enumerate(hosts, start=1)}
        self.cut_off: set[str] = set()
        self.delay = 0.0  # Seconds, each way.
        self._devices: dict[str, int] = {}
        self._is_open = True
        self._carrier = threading.Thread(target=self._carry)

    def __enter__(self) -> "Network":
        # The devices are made in a namespace of this process's own, so the machine's never has one.
        if ctypes.CDLL(None).unshare(CLONE_NEWNET) != 0:
            raise SystemExit("Making network namespaces needs root.")
        try:
            for host in self.addresses:
                self._add(host)
        except BaseException:
            self._remove_all()
            raise
        self._carrier.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_open = False
        self._carrier.join()
        self._remove_all()

    def on(self, host: str, command: list[str]) -> list[str]:
        """The command, to be run on a host."""
        return ["ip", "netns", "exec", self._namespace(host), *command]

    def _namespace(self, host: str) -> str:
        return f"pbnstac-{os.getpid()}-{host}"

    def _add(self, host: str) -> None:
        namespace = self._namespace(host)
        self._devices[host] = os.open("/dev/net/tun", os.O_RDWR)
        fcntl.ioctl(self._devices[host], TUNSETIFF, struct.pack("16sH22x", b"link0", IFF_TUN | IFF_NO_PI))
        ip("netns", "add", namespace)
        ip("link", "set", "link0", "netns", namespace)
        ip("-n", namespace, "address", "add", f"{self.addresses[host]}/24", "dev", "link0")
        ip("-n", namespace, "link", "set", "link0", "mtu", str(MTU), "txqueuelen", "5000", "up")
        ip("-n", namespace, "link", "set", "lo", "up")

    def _remove_all(self) -> None:
        for host, device in self._devices.items():
            os.close(device)
            subprocess.run(["ip", "netns", "delete", self._namespace(host)], check=False)

    def _carry(self) -> None:
        host_of = {device: host for host, device in self._devices.items()}
        host_at = {socket.inet_aton(address): host for host, address in self.addresses.items()}
        on_their_way: collections.deque[tuple[float, str, bytes]] = collections.deque()
        while self._is_open:
            wait = max(0.0, on_their_way[0][0] - time.monotonic()) if on_their_way else 0.1
            for device in select.select(list(host_of), [], [], wait)[0]:
                packet = os.read(device, MTU)
                is_ipv4 = packet[0] >> 4 == 4
                receiver = host_at.get(packet[16:20]) if is_ipv4 else None
                if receiver and not self.cut_off & {host_of[device], receiver}:
                    on_their_way.append((time.monotonic() + self.delay, receiver, packet))
            while on_their_way and on_their_way[0][0] <= time.monotonic():
                _, receiver, packet = on_their_way.popleft()
                os.write(self._devices[receiver], packet)
