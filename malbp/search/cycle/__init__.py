"""The cycle rules as rows of weights on the products' station times."""
