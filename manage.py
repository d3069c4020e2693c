#!/usr/bin/env python
from surveillance_site.cli import main

if __name__ == "__main__":
    main()
