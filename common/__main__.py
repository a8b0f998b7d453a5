"""`python -m common` is the `shadelab` command."""

import sys

from common.lab.cli import main

sys.exit(main())
