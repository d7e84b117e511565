"""Runs independent jobs on threads, on local processes or on a Dask cluster."""
