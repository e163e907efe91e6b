"""Turns keyword arguments into the tool's options."""

import os
from collections.abc import Iterable, Iterator, Mapping

# Options that the tool takes once for each value. It takes any other list with commas.
REPEATED = {"avoid", "config", "readout", "setting"}
FLAGS = {"source": "from", "target": "to"}


def of(options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        flag = "--" + FLAGS.get(name, name).replace("_", "-")
        if value is True:
            yield flag
        elif value is not None and value is not False:
            for text in _texts(name, value):
                yield from (flag, text)


def _texts(name: str, value: object) -> list[str]:
    if name == "setting" and isinstance(value, Mapping):
        return [f"{key}={str(number).lower() if isinstance(number, bool) else number}" for key, number in value.items()]
    if name in REPEATED and isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        return [_text(item) for item in value]
    return [_text(value)]


def _text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{gene}={int(level) if isinstance(level, bool) else level}" for gene, level in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(_text, value))
    return str(value)
