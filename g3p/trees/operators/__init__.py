"""Making trees: the first generation, crossover and mutation."""
