"""Error probabilities of any size, by resampling a node's outputs instead of merging them."""

from engine.resampling.evidence import EFFORTS, estimating_bytes, estimating_seconds
from engine.resampling.true_errors import Errors, TrueErrors

__all__ = ["EFFORTS", "Errors", "TrueErrors", "estimating_bytes", "estimating_seconds"]
