"""Choosing, encoding, decoding and storing a code."""
