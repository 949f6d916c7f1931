# shellcheck shell=bash
# Sourced by the other scripts, from the project's root. It finds the tools that HiGHS needs to
# build, and fetches the missing ones as Python wheels, which takes no root.

tools="${BITSTUFF_TOOLS:-$PWD/target/tools}"

# Python may lack pip, and still be able to make an environment that has it.
find_pip() {
    if python3 -m pip --version >/dev/null 2>&1; then
        pip=(python3 -m pip)
    elif python3 -m venv "$tools/venv" >/dev/null 2>&1; then
        pip=("$tools/venv/bin/python" -m pip)
    else
        return 1
    fi
}

# Gets a tool, given its name, its wheel, and its Debian package as a last resort.
fetch() {
    echo "$1 is missing: installing its Python wheel into $tools" >&2
    if find_pip && PIP_ROOT_USER_ACTION=ignore "${pip[@]}" install --quiet --no-compile --target "$tools/$1" "$2" >&2; then
        return
    fi
    if ((EUID == 0)) && command -v apt-get >/dev/null; then
        echo "That failed: installing the package $3" >&2
        apt-get update -qq >&2 && apt-get install -qq "$3" >&2 && return
    fi
    echo "Could not get $1. Install it (on Debian: $3), or leave HiGHS out:" >&2
    echo "  cargo build --release --no-default-features" >&2
    exit 1
}

have_libclang() {
    local folder
    for folder in "${LIBCLANG_PATH:-/nonexistent}" /usr/lib/llvm-*/lib /usr/lib /usr/lib64 \
        /usr/lib/*-linux-gnu /usr/local/lib /Library/Developer/CommandLineTools/usr/lib; do
        if compgen -G "$folder/libclang.*" >/dev/null ||
            compgen -G "$folder/libclang-[0-9]*.so*" >/dev/null; then
            return 0
        fi
    done
    return 1
}

if ! command -v cmake >/dev/null; then
    [[ -d $tools/cmake/cmake/data/bin ]] || fetch cmake 'cmake>=3.25,<5' cmake
    export PATH="$tools/cmake/cmake/data/bin:$PATH"
fi

if ! command -v make >/dev/null && ! command -v gmake >/dev/null; then
    [[ -d $tools/ninja/bin ]] || command -v ninja >/dev/null || fetch ninja 'ninja>=1.11.1.2' ninja-build
    export PATH="$tools/ninja/bin:$PATH" CMAKE_GENERATOR=Ninja
fi

if ! have_libclang; then
    [[ -d $tools/libclang/clang/native ]] || fetch libclang 'libclang>=14' libclang-dev
fi
if ! have_libclang; then
    export LIBCLANG_PATH="$tools/libclang/clang/native"
    # The wheel has no headers of its own, so borrow the C compiler's.
    BINDGEN_EXTRA_CLANG_ARGS="-isystem $(cc -print-file-name=include)"
    export BINDGEN_EXTRA_CLANG_ARGS
fi

if ! compgen -G "${CARGO_TARGET_DIR:-target}/release/deps/libhighs_sys-*" >/dev/null; then
    echo "The first build compiles HiGHS, and takes some minutes." >&2
fi
