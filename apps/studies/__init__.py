"""Saved misdiagnosis and cohort studies."""
