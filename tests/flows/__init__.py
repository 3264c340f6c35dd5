"""Tests of the flows' steps."""
