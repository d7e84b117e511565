"""`simulate`: joins the simulator, the search for a launch order, and what users may pass."""
