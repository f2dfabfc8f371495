"""The decoders. `interface` says what one must do, and `choice` picks one for a code."""

from engine.decoders.receiver import MAX_LIST_SIZE

__all__ = ["MAX_LIST_SIZE"]
