"""From graphs, tables and vectors to arrays, and from elements back to the caller's labels."""
