"""End-to-end tests, with a real Home Assistant. Run: scripts/test tests/e2e."""
