"""Decoding any code: any alphabet, kernels and scheme."""
