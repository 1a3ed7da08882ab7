"""What surrounds a run: its costs, its lock and its unfinished files. No number depends on it."""
