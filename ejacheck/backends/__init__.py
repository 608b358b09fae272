"""Where a library runs: in this process, or in a worker that is watched from outside."""
