"""Which graphs a search tries, and the tasks that try them."""
