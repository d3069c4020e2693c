"""Changes to a user's own account: profile, password, tokens and the second step at login."""
