"""Settings to and from a link's query."""
