"""The minus and plus transforms, and the measures of the channels that they make."""

from engine.transforms.nodes import MEASURES

__all__ = ["MEASURES"]
