"""`python -m selector`, for where the command is not on the path."""

from selector.cli import main

if __name__ == "__main__":
    main()
