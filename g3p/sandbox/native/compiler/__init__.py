"""From syntax trees to bytecode: each line is compiled once, and a program's lines are linked."""
