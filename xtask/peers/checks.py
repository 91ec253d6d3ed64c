"""What the peers' scripts share."""


def require(condition: object, message: str) -> None:
    """Fail with a message unless the condition holds. Unlike `assert`, this is never skipped."""
    if not condition:
        raise AssertionError(message)
