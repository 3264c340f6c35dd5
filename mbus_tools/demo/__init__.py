"""A real Home Assistant on this machine, for the demo and the end-to-end tests."""
