"""The makers: a file a family."""
