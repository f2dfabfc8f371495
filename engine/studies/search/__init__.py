"""Searching for a kernel."""
