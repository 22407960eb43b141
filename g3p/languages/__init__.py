"""The implementations of `g3p.protocols.Language`: Python in the sandbox, or a user's own."""
