"""Imports the packages that only some input needs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from samering.cli.status import InputError


@contextmanager
def needed(purpose: str, package: str, extra: str = "all") -> Iterator[None]:
    """Turns a failed import in its block into the line that installs the package."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {package} ({error}); run: pip install 'samering[{extra}]'"
        ) from None
