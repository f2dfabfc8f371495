"""The minus and plus transforms, and the measures of the channels that they make."""
