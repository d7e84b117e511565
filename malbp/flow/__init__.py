"""How a plan runs: its rate, the simulator, and the best launch order."""
