"""The M-Bus integration."""
