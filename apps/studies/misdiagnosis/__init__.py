"""A study of misdiagnosis: its autopsy table, its analysis and how both are shown."""
