"""What laws are written with: operations, the view of a library, tolerances and comparison."""
