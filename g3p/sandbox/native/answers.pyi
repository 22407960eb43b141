class AnswerTable:
    first_label: int
    def __init__(self, first_label: int) -> None:
        """Make an empty table, whose labels count up from `first_label`."""

    def keys(self) -> list[bytes]:
        """Return the keys, in the order of their labels."""
