"""Tests of the command line, the scripts and the packaging."""
