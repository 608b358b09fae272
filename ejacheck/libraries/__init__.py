"""Whatever is under test: a user's `Library`, or ejacheck's own algorithms as one."""
