"""The `bitstuff` command."""

import shutil
import signal
import sys
import sysconfig

from . import _native


def main(program: str | None = None) -> None:
    """Runs the command line, and ends the process. `program` is what a Slurm job should run."""
    # Python's own handler would only note Ctrl-C, for when the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = program or sys.argv[0]
    _native.main(program, [program, *sys.argv[1:]])


def _installed() -> str:
    beside_python = shutil.which("bitstuff", path=sysconfig.get_path("scripts"))
    return beside_python or shutil.which("bitstuff") or "bitstuff"


if __name__ == "__main__":
    main(_installed())
