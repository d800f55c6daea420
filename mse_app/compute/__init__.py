"""Gets simulations done: jobs, the queue, the workers and the store of results."""
