"""What one cell or one title says, wherever it stands."""
