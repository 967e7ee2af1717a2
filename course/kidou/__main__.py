"""``python -m kidou`` is the ``kidou`` command."""

import sys

from kidou.cli import main

if __name__ == "__main__":
    sys.exit(main())
