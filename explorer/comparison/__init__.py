"""Kernels side by side, as the dashboard and the command line share them."""
