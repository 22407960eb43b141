"""What the other three packages share: the bytecode, values, and the operations on values."""
