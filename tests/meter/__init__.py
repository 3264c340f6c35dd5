"""Tests of one meter over time."""
