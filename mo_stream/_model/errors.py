"""The errors that the library raises."""


class Error(Exception):
    """The base of every error of mo_stream."""


class InvalidInput(Error, ValueError):
    """An argument or a file is malformed, or beyond a stated limit."""


class Infeasible(Error):
    """The problem has no solution."""


class Unbounded(Error):
    """The problem has ever better solutions, and so no best one."""
