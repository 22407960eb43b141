"""The machinery that lexicase and its variants share."""
