"""Statistics: arrays in, frozen results out. No Django and no I/O."""
