"""Running other people's code safely, on one process, many, or a cluster."""
