"""Profiles as YAML files: reading, checking and building them."""

from .building import ProfileFile, load_file
from .document import ProfileError

__all__ = ["ProfileError", "ProfileFile", "load_file"]
