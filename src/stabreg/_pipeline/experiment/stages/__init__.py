"""One module per kind of job. Each has a `run(task)`, which a worker process calls."""
