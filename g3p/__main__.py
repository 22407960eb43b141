"""`python -m g3p` is the `g3p` command."""

import sys

from g3p.cli import main

if __name__ == "__main__":
    sys.exit(main())
