import sys

from anisoscope.cli.main import main

sys.exit(main())
