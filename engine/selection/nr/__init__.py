"""The polar codes of 5G NR. Numbers in comments are sections of 3GPP TS 38.212."""
