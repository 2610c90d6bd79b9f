"""`python -m motifdask`."""

from motifdask.cli.main import main

if __name__ == "__main__":
    main()
