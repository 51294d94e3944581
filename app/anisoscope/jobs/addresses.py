"""The address of a Dask scheduler."""

import re

from anisoscope.errors import InputError

_FORM = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>[0-9]{1,5})")


def checked_address(address: str) -> str:
    """Dask would fill in whatever is left out, and so send work to a place that nobody named."""
    found = _FORM.fullmatch(address.strip()) if isinstance(address, str) else None
    if found is None or not 0 < int(found["port"]) < 2**16:
        raise InputError("scheduler", f"write its address as tcp://HOST:PORT, not {address!r}")
    return found[0]
