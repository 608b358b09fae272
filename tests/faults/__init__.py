"""Sound libraries, and faults planted in them, to measure what the laws find."""

# Whoever imports FAULTS gets all of them.
from faults import planted_smooth  # noqa: F401
