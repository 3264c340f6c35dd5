"""The files that outlast a restart."""
