"""The study of Zhao, Zhang and Shi, and the tuning of its methods."""
