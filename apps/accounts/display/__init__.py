"""How the audit log looks: its words and its table."""
