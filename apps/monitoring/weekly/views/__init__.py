"""The weekly pages."""
