"""The decoders. `interface` says what one must do, and `choice` picks one for a code."""
