"""Lets `python -m samering` run the command."""

import sys

from samering.cli import main

if __name__ == "__main__":
    sys.exit(main())
