from calrunner.cli import main

main()
