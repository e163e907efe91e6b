"""Makes records from the tool's JSON, by their fields' types."""

import dataclasses
import functools
import typing
from collections.abc import Mapping
from typing import Any, TypeVar, cast

Record = TypeVar("Record")


def decode(kind: type[Record], fields: Mapping[str, Any]) -> Record:
    """Fields that the record lacks are passed over, so a later tool may add some."""
    return kind(**{name: _value(hint, fields[name]) for name, hint in _hints(cast(type, kind)).items()})


def _value(hint: Any, value: Any) -> Any:
    if isinstance(value, list):
        return tuple(_value(typing.get_args(hint)[0], item) for item in value)
    return decode(hint, value) if isinstance(hint, type) and dataclasses.is_dataclass(hint) else value


@functools.cache
def _hints(kind: type) -> dict[str, Any]:
    hints = typing.get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind)}
