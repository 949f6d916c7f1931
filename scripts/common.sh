# shellcheck shell=bash
# Sourced by the scripts that check results: a scratch folder, and readers of what bitstuff writes.

# printf and awk must read and write a decimal point.
export LC_ALL=C

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints the value that a saved encoder states for a key.
stated() { awk -v key="$1" '$1 == key && $2 == "=" { print $3; exit }' "$2"; }

# Prints a number from the JSON on standard input.
field() { sed -n "s/.*\"$1\": *\"\{0,1\}\([-0-9.e]*\).*/\1/p"; }

exceeds() { awk -v a="$1" -v b="$2" 'BEGIN { exit !(a + 0 > b + 0) }'; }

# Builds the binary and sets BITSTUFF to it, unless that names one already.
find_binary() {
    if [[ -z ${BITSTUFF:-} ]]; then
        scripts/run --version >&2
        BITSTUFF=${CARGO_TARGET_DIR:-target}/release/bitstuff
    fi
}
