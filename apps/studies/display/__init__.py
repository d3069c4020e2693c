"""What a reader sees of a study: sentences, tables, charts and the Excel file."""
