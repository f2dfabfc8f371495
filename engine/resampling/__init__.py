"""Error probabilities of any size, by resampling a node's outputs instead of merging them."""
