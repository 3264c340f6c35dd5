"""Profiles as YAML files: reading, checking and building them."""

from .building import ProfileFile, load_file
from .document import MAX_BYTES, ProfileError

__all__ = ["MAX_BYTES", "ProfileError", "ProfileFile", "load_file"]
