"""Times calls from Python against the same calls in Rust, by turns. `scripts/bench` runs it."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import bitstuff

COINS = [0.258132, 0.312231]
PAIRS = 51
RUST = "cargo bench --profile release --quiet --locked --package bitstuff-python --bench calls"


def calls() -> dict[str, Callable[[], object]]:
    """Each call, by the name that calls.rs knows it by."""
    kings = bitstuff.Constraint.named("kings")
    small = bitstuff.Lp(kings, ".###/##o.", r=4, s=5, t=1)
    large = bitstuff.Lp(kings, ".###/##o.", r=5, s=9, t=1)
    certificate = large.certificate(COINS)
    encoder = small.encoder(COINS)
    data = bytes(range(256)) * 1024
    array = encoder.encode(data, 1000)
    return {
        "lp_min, small": lambda: small.lp_min(COINS),
        "lp_min, large": lambda: large.lp_min(COINS),
        "gradient": lambda: small.gradient(COINS),
        "batch": lambda: small.lp_min_batch([COINS] * 16),
        "search": lambda: bitstuff.search(kings, max_patterns=1000, progress=False),
        "verify": certificate.verify,
        "encode": lambda: encoder.encode(data, 1000),
        "decode": lambda: encoder.decode(array),
    }


def seconds_in_rust(rust: "subprocess.Popen[str]", name: str) -> float:
    """As the Rust program times it."""
    assert rust.stdin and rust.stdout
    print(name, file=rust.stdin, flush=True)
    return float(rust.stdout.readline())


def seconds_in_python(call: Callable[[], object]) -> float:
    """With all that the package adds."""
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def main() -> None:
    """Prints a table of medians."""
    subprocess.run([*RUST.split(), "--no-run"], check=True)
    # Shared cores run at different speeds from moment to moment, so both sides get the same one.
    if sys.platform == "linux":
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print("| Call | Rust, ms | Python, ms | Ratio |\n| --- | --- | --- | --- |")
    pipe = subprocess.PIPE
    with subprocess.Popen(RUST.split(), stdin=pipe, stdout=pipe, text=True) as rust:
        for name, call in calls().items():
            pairs = [(seconds_in_rust(rust, name), seconds_in_python(call)) for _ in range(PAIRS)]
            theirs, ours = (1e3 * statistics.median(side) for side in zip(*pairs, strict=True))
            ratio = statistics.median(python / native for native, python in pairs)
            print(f"| {name} | {theirs:.2f} | {ours:.2f} | {ratio:.2f} |")


if __name__ == "__main__":
    main()
