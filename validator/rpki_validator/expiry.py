"""When a chain stops being valid, in seconds since 1970. None stands for no known end."""

from rpki_validator.objects import Crl, Manifest, Summary


def earliest_end(above: int | None, summary: Summary) -> int | None:
    """The end of a chain that ends at ``above``, once this object is part of it."""
    times = [summary.certificate.not_after] if summary.certificate else []
    if isinstance(summary.content, Crl | Manifest):
        times.append(summary.content.next_update)
    ends = [int(time.timestamp()) for time in times if time is not None]
    return min(ends if above is None else [above, *ends], default=None)


def later(first: int | None, second: int | None) -> int | None:
    """The end of a payload that two chains support."""
    return None if first is None or second is None else max(first, second)
