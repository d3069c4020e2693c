"""Where things stand in a sheet: its tables, and their titles, headings, labels and numbers."""
