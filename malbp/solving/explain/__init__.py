"""Why a line has no plan, and what would give one."""
