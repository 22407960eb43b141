"""Check a grammar, print its programs, or generate a new one for your cases."""

COMMANDS = {
    "check": "find mistakes in the rules, and in the programs that they give",
    "sample": "print programs, and their derivation trees",
    "new": "generate a grammar for the types in the cases",
}
