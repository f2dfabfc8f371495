"""What every other package uses: compilation, threads, checks and safe writing."""
