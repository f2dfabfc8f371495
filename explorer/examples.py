"""The name under which released notebooks import the paper's examples."""

from explorer.state.examples import EXAMPLES, TABLE_I, TABLE_II_SECONDS

__all__ = ["EXAMPLES", "TABLE_I", "TABLE_II_SECONDS"]
