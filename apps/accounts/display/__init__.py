"""How the audit log and the key for two-step login look."""
