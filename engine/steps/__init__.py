"""A node's two children: their symbols and their measures."""
