"""From a program's text to one syntax tree for each line: line splitter, lexer and parser."""
