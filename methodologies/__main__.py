import sys

from methodologies.cli.main import main

sys.exit(main())
