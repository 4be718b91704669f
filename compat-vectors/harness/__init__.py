"""The program behind compat-vectors/replay."""
