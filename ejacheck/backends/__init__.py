"""Where a library runs: in this process, in a worker that is watched, or as another program."""
