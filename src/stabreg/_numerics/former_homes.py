"""Modules that have moved, under the names that stored pickles hold."""

import sys
from importlib import import_module
from types import ModuleType

_MOVED = {"choice": "solution", "kernel": "operators.kernel", "toeplitz": "operators.toeplitz"}


class _Forwarding(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):  # Tools that scan all modules must not set off an import.
            raise AttributeError(name)
        package, _, former = self.__name__.rpartition(".")
        return getattr(import_module(f"{package}.{_MOVED[former]}"), name)


def keep_former_homes() -> None:
    for former in _MOVED:
        sys.modules[f"{__package__}.{former}"] = _Forwarding(f"{__package__}.{former}")
