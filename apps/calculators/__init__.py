"""Each method on typed numbers: page, API and `calc`."""
