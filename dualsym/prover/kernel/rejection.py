"""How the kernel says no."""


class Rejected(Exception):
    """The certificate does not prove its statement."""


class Unreadable(Rejected):
    """The text is not a certificate of a version that is known here."""


class TooLarge(Rejected):
    """Checking would pass a limit on time or memory."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def limit(amount: int, most: int, what: str) -> None:
    if amount > most:
        raise TooLarge(f"the limit is {most} {what}")
