"""How the command ends."""

OK = 0
DISAGREEMENT = 1
BAD_INPUT = 2


class InputError(Exception):
    """Something that the user must put right. The message says what."""
