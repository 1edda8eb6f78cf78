"""How a workspace tells of its work. The base class says nothing."""


class Listener:
    def step(self, text: str) -> None:
        """A piece of work begins."""

    def progress(self, done: int, total: int) -> None:
        """How far the current step has come."""

    def note(self, text: str) -> None:
        """Something worth knowing."""

    def warn(self, text: str) -> None:
        """Something that may be wrong, but does not stop the work."""
