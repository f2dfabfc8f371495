"""The methods that cut a node's alphabet down to size."""
