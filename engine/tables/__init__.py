"""Reading a table of numbers as people save it. docs/files.md lists the forms."""
