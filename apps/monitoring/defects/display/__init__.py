"""The sentences, charts and tables of the birth-defect pages."""
