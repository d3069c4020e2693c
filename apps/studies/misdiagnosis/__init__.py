"""A misdiagnosis study's autopsy table and its analysis."""
