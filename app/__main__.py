from meritbook.cli import main

main()
