"""The algorithm and nothing else. `loop.Evolution.step` is the paper's Algorithm 2."""
