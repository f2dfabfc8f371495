"""`Code`, and the `Tree` and `Level` that lead to one."""
