# shellcheck shell=bash
# Sourced by the checks that need system packages, which takes root on Debian.

PATH=$PATH:/usr/sbin:/sbin

# Given a command that finds a thing, and pairs of THING=PACKAGE, installs the packages of those that are missing.
install_missing() {
    local finder=$1 pair missing=()
    shift
    for pair in "$@"; do
        "$finder" "${pair%=*}" >/dev/null || missing+=("${pair#*=}")
    done
    if ((${#missing[@]} > 0)); then
        echo "Installing ${missing[*]}" >&2
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
    fi
}

find_command() { command -v "$1"; }
need() { install_missing find_command "$@"; }
need_for_tex() { install_missing kpsewhich "$@"; }
