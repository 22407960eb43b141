"""The selection pool that lexicase and its variants filter: `Pool`, and two subclasses of it."""
