"""The fewest stations of a line with one worker at each, where station times are plain sums."""
