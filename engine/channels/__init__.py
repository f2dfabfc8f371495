"""The channel type, its families and its reader."""
