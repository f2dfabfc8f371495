"""Kernels, their fields, their symmetries and their limits."""
