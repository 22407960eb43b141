"""A run's folder: its inputs, its history and its checkpoint."""
