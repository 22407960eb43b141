"""Small tasks as a new user would bring them: a spreadsheet's export, and no option."""
