# shellcheck shell=bash
# Where the scripts keep tools, downloads and build output: outside the checkout, so that a fresh clone is warm.

RV_EVIDENCE_CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/rv-evidence"
PATH="$RV_EVIDENCE_CACHE/tools/bin:$RV_EVIDENCE_CACHE/tools/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
export PATH

have() { command -v "$1" >/dev/null 2>&1; }

say() { printf '==> %s\n' "$*" >&2; }

fail() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

sha256() {
    if have sha256sum; then sha256sum "$@"; else shasum -a 256 "$@"; fi
}

# Debian's newest wasm linker, or nothing.
debian_wasm_linker() {
    local linker found=
    for linker in /usr/bin/wasm-ld-[0-9][0-9]; do
        if [ -x "$linker" ]; then found=$linker; fi
    done
    printf '%s' "$found"
}

have_wasm_target() {
    have rustc && [ -d "$(rustc --print sysroot)/lib/rustlib/wasm32-unknown-unknown" ]
}

have_debian_wasm() {
    [ -x /usr/bin/rustc ] && [ -x /usr/bin/cargo ] && [ -n "$(debian_wasm_linker)" ] &&
        [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ]
}

# Sends cargo's output to the cache, in one folder for each compiler ("native" or "wasm").
# RV_EVIDENCE_TARGET names another parent folder, for checkouts that build at the same time.
use_target_dir() {
    export CARGO_TARGET_DIR="${RV_EVIDENCE_TARGET:-$RV_EVIDENCE_CACHE/target}/$1"
    mkdir -p "$CARGO_TARGET_DIR"
    # Cargo goes by file dates, so it would take another checkout's newer build for this one's.
    if [ "$(cat "$CARGO_TARGET_DIR/checkout" 2>/dev/null)" != "$PWD" ]; then
        rm -rf "$CARGO_TARGET_DIR"/*/.fingerprint/rv-evidence-* "$CARGO_TARGET_DIR"/*/*/.fingerprint/rv-evidence-*
        printf '%s\n' "$PWD" >"$CARGO_TARGET_DIR/checkout"
    fi
}
