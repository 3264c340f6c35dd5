"""Tests of the M-Bus integration and its tools."""
