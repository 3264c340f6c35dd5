"""Tests of faults, silences and the bus device."""
