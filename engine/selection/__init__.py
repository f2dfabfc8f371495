"""Choosing the information set."""
