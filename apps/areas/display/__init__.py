"""How areas look: their tables and maps."""
