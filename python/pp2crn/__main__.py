"""The `pp2crn` command."""

import os
import signal
import sys
import sysconfig

from . import _native


def main() -> None:
    """Runs the command line, and exits with its status."""
    # The command handles Ctrl-C itself, unless it was started with that ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Z3 is installed beside the command, which need not be on the PATH.
    os.environ["PATH"] = os.environ.get("PATH", os.defpath) + os.pathsep + sysconfig.get_path("scripts")
    sys.exit(_native.command(["pp2crn", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
