"""`python -m desktop` is the `axiomine` command."""

import sys

from desktop.launcher import main

sys.exit(main())
