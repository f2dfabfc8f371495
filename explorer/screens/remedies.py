"""A refusal that one click can mend."""

from engine.support import InputError
from explorer.state.settings import Changes


class MendableError(InputError):
    """The page shows a button with this `label`, which makes these `changes`."""

    def __init__(self, message: str, label: str, changes: Changes) -> None:
        super().__init__(message)
        self.label, self.changes = label, changes
