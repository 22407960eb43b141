"""From what the user asks for to a checked grid of configurations on problems."""
