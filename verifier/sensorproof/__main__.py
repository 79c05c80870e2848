"""`python -m sensorproof` is the `sensorproof` command."""

import sys

from sensorproof.cli import main

if __name__ == "__main__":
    sys.exit(main())
