"""Quick proofs that a line has no plan, each with its cause in words."""
