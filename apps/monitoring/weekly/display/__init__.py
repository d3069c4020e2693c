"""The sentences, charts and tables of the weekly pages."""
