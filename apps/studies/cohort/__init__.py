"""A cohort study's follow-up table and its analysis."""
