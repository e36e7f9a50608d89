# shellcheck shell=bash
# Source this in bash before `trunk` or `cargo --target wasm32-unknown-unknown`, and for nothing else: where
# rustup has no wasm target, it switches to Debian's compiler and builds the standard library from source.

# shellcheck source=scripts/lib/env.sh
. "$(dirname "${BASH_SOURCE[0]}")/env.sh"

if ! have_wasm_target && have_debian_wasm; then
    export PATH="$RV_EVIDENCE_CACHE/tools/bin:$RV_EVIDENCE_CACHE/tools/node_modules/.bin:/usr/bin:$PATH"
    export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$(basename "$(debian_wasm_linker)")
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER
fi

# scripts/setup puts wasm-bindgen here only where Trunk cannot download its own tools.
if [ -x "$RV_EVIDENCE_CACHE/tools/bin/wasm-bindgen" ]; then
    export TRUNK_OFFLINE=true
    # Trunk then forbids cargo to download, too.
    cargo fetch --locked --quiet
fi
export TRUNK_SKIP_VERSION_CHECK=true
