"""Results in a notebook: data frames, plots and tables that display themselves."""
