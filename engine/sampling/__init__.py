"""Monte Carlo: a code's error rates, and estimates of the subchannels."""
