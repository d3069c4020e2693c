"""The apps of Hokenjo Watch; docs/architecture.md says which may import which."""
