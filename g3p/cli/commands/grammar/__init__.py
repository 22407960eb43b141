"""Check a grammar, print its programs or its plain BNF, or generate a new one for your cases."""

COMMANDS = {
    "check": "find mistakes in the rules, and in the programs that they give",
    "sample": "print programs, and their derivation trees",
    "expand": "print a grammar as plain BNF, for other tools",
    "new": "generate a grammar for the types in the cases",
}
