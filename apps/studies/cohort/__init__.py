"""A cohort study: its follow-up table, its analysis and how both are shown."""
