"""The planner's app: a local server and its page. It holds no rule of the problem and no solver."""
