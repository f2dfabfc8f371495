"""What defines a code, and its encoder."""
