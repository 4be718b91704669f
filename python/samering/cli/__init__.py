"""The `samering` command. Nothing in this package is a public Python interface."""

from samering.cli.entry import main

__all__ = ["main"]
