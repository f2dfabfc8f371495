"""The polarization tree: its growth, its cost and its levels."""
