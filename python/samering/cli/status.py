"""How the command ends."""

OK = 0
DISAGREEMENT = 1
BAD_INPUT = 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141


class InputError(Exception):
    """Something that the user must put right. The message says what."""
