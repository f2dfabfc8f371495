"""The name under which released notebooks import this."""

from explorer.compute.compiling import compile_everything

__all__ = ["compile_everything"]
