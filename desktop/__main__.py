"""`python -m desktop` is the `axiomine` command."""

import sys

from desktop.launcher import main

if __name__ == "__main__":
    sys.exit(main())
