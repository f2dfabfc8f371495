"""Comparing kernels on one channel."""
