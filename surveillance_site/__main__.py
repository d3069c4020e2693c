from surveillance_site.cli import main

main()
