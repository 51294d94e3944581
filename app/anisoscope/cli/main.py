"""The entry point: runs a command, and turns any failure into one message."""

import sys
from collections.abc import Sequence

from anisoscope.cli.parser import parse
from anisoscope.error_log import log_unexpected
from anisoscope.errors import AnisoscopeError

_FAILED, _INTERRUPTED = 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        options.command(options)
    except KeyboardInterrupt:
        print("anisoscope: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        return _FAILED
    except Exception as error:
        message = str(error) if isinstance(error, AnisoscopeError) else log_unexpected(error)
        print(f"anisoscope: error: {message}", file=sys.stderr)
        return _FAILED
    return 0
