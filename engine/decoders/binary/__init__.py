"""Decoding under Arıkan's binary kernel, where a belief is one number and a word is packed bits."""
