# shellcheck shell=bash
# Sourced from the project's root. It makes an environment with the tools of python/requirements.txt,
# builds the package into it as pip would for a user, and puts it first on the PATH.

environment="${BITSTUFF_TOOLS:-$PWD/target/tools}/python"

if [[ ! -x $environment/bin/pip ]] && ! python3 -m venv "$environment"; then
    echo "The Python tests need Python 3.11 or later, with venv (on Debian: python3-venv)." >&2
    exit 1
fi
export PATH="$environment/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet --requirement python/requirements.txt
echo "Building the Python package" >&2
# With no isolation, cargo sees the same Python each time, and keeps its work.
pip install --quiet --no-build-isolation --no-deps --force-reinstall .
