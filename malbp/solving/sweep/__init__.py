"""One line under a grid of settings."""
