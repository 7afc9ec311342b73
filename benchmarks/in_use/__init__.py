"""Speed as users meet it: small calls, solutions that are read, and new processes."""
