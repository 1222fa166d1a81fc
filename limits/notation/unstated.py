"""The cause of a refusal that one more fact would settle. Callers tell which by `unstated_in`, never by its words."""


class _Unstated(str):
    fact = ""

    def __str__(self) -> str:
        return self  # so that `str(error)` keeps the fact


def unstated(fact: str, cause: str) -> str:
    """`fact` is a column of the readings table, or an option such as `decimal`."""
    marked = _Unstated(cause)
    marked.fact = fact
    return marked


def unstated_in(cause: str) -> str:
    return cause.fact if isinstance(cause, _Unstated) else ""
