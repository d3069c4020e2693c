"""How answers look: their sentences, tables and charts."""
