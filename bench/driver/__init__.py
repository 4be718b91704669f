"""The driver behind tools/bench."""
