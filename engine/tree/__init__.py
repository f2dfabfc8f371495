"""Growing the polarization tree, and bounding the subchannels of each level."""
