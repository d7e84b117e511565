"""HTTP: the guards, the routes, and running the server."""
