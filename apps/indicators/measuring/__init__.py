"""From the figures of the registry to one row of a table: a value with its count, interval and test."""
