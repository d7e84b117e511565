"""From a table whose columns and rows are known to a draft of the line, or to a plan."""
