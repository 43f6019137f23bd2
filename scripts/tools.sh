# shellcheck shell=bash
# Finds each tool, installs it if it is missing, and puts it on PATH. The other scripts source this.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

readonly WASM=wasm32-unknown-unknown
readonly TRUNK_VERSION=0.21.14
readonly PYTHON_CHECKERS=(ruff==0.17.7 mypy==2.4.1 check-jsonschema==0.39.0 zizmor==1.32.0)
readonly AVR_CORE=/usr/share/arduino/hardware/arduino/avr
readonly OLDEST_NODE=20.19
readonly RUSTUP_LIMIT_S=90
readonly DOWNLOAD_LIMIT_S=120
readonly PREBUILT=${BEATPRINT_PREBUILT:-scripts/prebuilt.txt}
readonly CACHE=${BEATPRINT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/beatprint}
export PATH=$CACHE/bin:$CACHE/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2 && exit 1; }
has() { command -v "$1" >/dev/null; }
manifest() { sed -n "s/^$1 = \"=\{0,1\}\(.*\)\"$/\1/p" Cargo.toml | head -n 1; }
has_version() { [[ $("$1" --version 2>/dev/null || true) == *" $2"* ]]; }
sha256() { if has sha256sum; then sha256sum; else shasum -a 256; fi <"$1" | cut -d ' ' -f 1; }
is_at_least() { [[ $(printf '%s\n' "$1" "$2" | sort -V | head -n 1) == "$2" ]]; }

BINDGEN_VERSION=$(manifest wasm-bindgen)
readonly BINDGEN_VERSION

# A whole line at a time, so that it is not cut in two by another command's.
label_lines() {
    local line
    while IFS= read -r line || [[ $line ]]; do printf '[%s] %s\n' "$1" "$line"; done
}

# Runs two commands at once, and fails if either does. Builds end in long stretches that use only one core.
# A pipeline and not a background job, so that Ctrl-C stops both.
alongside() { { "$1" 2>&1 | label_lines "$1" >&2; } | "$2"; }

as_root() {
    if ((EUID == 0)); then "$@"; elif has sudo; then sudo "$@"; else fail "this needs root: $*"; fi
}

apt_install() {
    has apt-get || fail "install these with your package manager, then run this again: $*"
    say "installing $*"
    # One unreachable source need not hold the packages that are wanted.
    as_root apt-get update -qq || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "$@" >&2
}

# Takes pairs of a command and the Debian package that has it.
need_commands() {
    local missing=()
    while (($#)); do
        has "$1" || missing+=("$2")
        shift 2
    done
    ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

is_recent_rust() {
    is_at_least "$("$1" --version 2>/dev/null | cut -d ' ' -f 2)" "$(manifest rust-version)"
}

wasm_libraries() { "$1" --print target-libdir --target "$WASM"; }

builds_wasm() {
    is_recent_rust "$1" && compgen -G "$(wasm_libraries "$1")/libstd-*.rlib" >/dev/null
}

try_rustup() {
    has rustup || return 1
    if has timeout; then timeout "$RUSTUP_LIMIT_S" rustup "$@"; else rustup "$@"; fi
}

# Links, so that the rest of /usr/bin does not come ahead of the user's own programs.
prefer_debian_rust() {
    mkdir -p "$CACHE/debian-rust"
    ln -sf /usr/bin/{cargo,cargo-clippy,cargo-fmt,clippy-driver,rustc,rustdoc,rustfmt} "$CACHE/debian-rust"
    export PATH=$CACHE/debian-rust:$PATH
}

# Debian ships the standard library's source for its recent compiler, but no build of it for the browser.
build_wasm_libraries() {
    local crate libraries
    crate=$(mktemp -d)/placeholder
    libraries=$(wasm_libraries rustc)
    say "building the standard library for $WASM, once"
    cargo new --quiet --lib --vcs none "$crate"
    (
        cd "$crate"
        RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
            CARGO_TARGET_DIR=$crate/target CARGO_BUILD_BUILD_DIR=$crate/target \
            cargo build --release -Zbuild-std=std,panic_abort,test --target "$WASM"
    )
    rm "$crate/target/$WASM/release/deps/"*placeholder*
    as_root mkdir -p "$libraries"
    as_root cp "$crate/target/$WASM/release/deps/"*.{rlib,rmeta} "$libraries"
    rm -r "$(dirname "$crate")"
}

need_rust() {
    builds_wasm rustc && return
    if builds_wasm /usr/bin/rustc; then
        prefer_debian_rust
        return
    fi
    is_recent_rust rustc && try_rustup target add "$WASM" && builds_wasm rustc && return
    grep -qsx ID=debian /etc/os-release ||
        fail "Rust $(manifest rust-version) or later is needed; run: rustup update && rustup target add $WASM"
    # Without lld-22 the compiler's rust-lld is a dangling link.
    apt_install rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy rustfmt-web lld-22
    prefer_debian_rust
    build_wasm_libraries
}

# Takes a tool and its version. Nothing is unpacked from an archive whose checksum is not the listed one.
download_tool() {
    local checksum address folder status=1
    [[ $PREBUILT != none ]] && has curl || return 1
    read -r _ _ _ _ checksum address < <(grep -F "$1 $2 $(uname -sm) " "$PREBUILT") || return 1
    say "downloading $1 $2"
    folder=$(mktemp -d)
    if ! curl --fail --silent --show-error --location --connect-timeout 10 --max-time "$DOWNLOAD_LIMIT_S" \
        --output "$folder/archive" "$address"; then
        say "the download failed"
    elif [[ $(sha256 "$folder/archive") != "$checksum" ]]; then
        say "the download has the wrong checksum, and is not used"
    elif mkdir -p "$CACHE/bin" && tar -xzf "$folder/archive" -C "$folder"; then
        find "$folder" -type f -name "$1*" -exec mv -f {} "$CACHE/bin" ';'
        # A build for another C library does not run.
        has_version "$CACHE/bin/$1" "$2" && status=0
    fi
    rm -r "$folder"
    return $status
}

# Takes how far to optimise, and arguments for `cargo install`.
# The default features are TLS and an update check, which tools that only reach this machine do without.
compile_tool() {
    local build status=0
    build=$(mktemp -d)
    (
        cd /
        CARGO_PROFILE_RELEASE_OPT_LEVEL=$1 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
            cargo install --quiet --locked --force --no-default-features --root "$CACHE" --target-dir "$build" "${@:2}"
    ) || status=$?
    rm -r "$build"
    return $status
}

# Takes a command, the download that holds it, its version, and then what compile_tool takes.
need_tool() {
    has_version "$1" "$3" && return
    if ! download_tool "$2" "$3"; then
        say "compiling $1 $3, once; this takes a few minutes"
        compile_tool "${@:4}"
    fi
    hash -r
}

# The tests' modules are many times the site's size, so this is optimised a little. It brings the test runner too.
need_wasm_bindgen() { need_tool "$1" wasm-bindgen "$BINDGEN_VERSION" 1 "wasm-bindgen-cli@$BINDGEN_VERSION"; }

need_bundlers() {
    need_wasm_bindgen wasm-bindgen
    # Optimising it would cost more time than it saves.
    need_tool trunk trunk "$TRUNK_VERSION" 0 "trunk@$TRUNK_VERSION"
}

need_node() {
    need_commands node nodejs npm npm
    is_at_least "$(node --version | tr -d v)" "$OLDEST_NODE" && return
    say "installing a recent Node.js into $CACHE"
    npm install --silent --prefix "$CACHE" node@22
    hash -r
}

need_python_checkers() {
    [[ $(cat "$CACHE/python/installed" 2>/dev/null) == "${PYTHON_CHECKERS[*]}" ]] && return
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
    python3 -m venv --clear "$CACHE/python"
    "$CACHE/python/bin/pip" install --quiet --disable-pip-version-check "${PYTHON_CHECKERS[@]}"
    echo "${PYTHON_CHECKERS[*]}" >"$CACHE/python/installed"
}

need_compilers() {
    need_commands cc build-essential
    need_rust
    need_node
    # Trunk runs offline so that it takes these tools and downloads none; the crates must be here beforehand.
    cargo fetch --locked
}

has_avr_compiler() { has arduino-builder && has avr-gcc && [[ -d $AVR_CORE && -d /usr/lib/avr/include ]]; }

need_avr_compiler() { has_avr_compiler || apt_install arduino-builder arduino-core-avr gcc-avr avr-libc; }

need_node_packages() { [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --no-audit --no-fund; }

need_build_tools() {
    need_compilers
    need_bundlers
    need_node_packages
}

need_test_tools() {
    need_compilers
    need_wasm_bindgen wasm-bindgen-test-runner
    need_bundlers
    { cargo clippy --version && cargo fmt --version; } &>/dev/null || try_rustup component add clippy rustfmt ||
        fail "clippy and rustfmt are missing; install them for this compiler"
    need_commands "${CHROMEDRIVER:-chromedriver}" chromium-driver shellcheck shellcheck c++ g++ zip zip unzip unzip
    need_python_checkers
    # The tests that need these say that they skip without them.
    if has apt-get; then
        has "${FIREFOX:-firefox}" || need_commands firefox-esr firefox-esr
        need_avr_compiler
    fi
    # It only makes the browser tests quicker, and Ubuntu has none.
    if grep -qsx ID=debian /etc/os-release; then need_commands chromium-headless-shell chromium-headless-shell; fi
    need_node_packages
}

build_site() { trunk build --offline --locked --release; }

# Takes the version, and prints the archive's path. The features are the workers', so the library is compiled once.
build_npm_package() {
    local stage
    stage=$(mktemp -d)
    cargo build --offline --locked --release --target "$WASM" --features fetched-model --bin package
    wasm-bindgen --target=web "--out-dir=$stage" --out-name=module --no-typescript --omit-default-module-path \
        "${CARGO_TARGET_DIR:-target}/$WASM/release/package.wasm"
    mv "$stage/module_bg.wasm" "$stage/beatprint.wasm"
    cp -R npm/{*.js,package.json,types} docs/accuracy.md LICENSE "$stage"
    # The README's figures come along, since the rest of the manual does not.
    sed 's|(\.\./docs/accuracy|(accuracy|' npm/README.md >"$stage/README.md"
    mkdir -p target
    (cd "$stage" && npm pkg set "version=$1" && npm pack --silent --pack-destination "$OLDPWD/target" >/dev/null)
    rm -r "$stage"
    echo "$PWD/target/beatprint-$1.tgz"
}

# Takes a built site and the zip's full path. The Pi's script copies only what SHA256SUMS lists.
zip_site() {
    local stage name
    stage=$(mktemp -d)
    cp -R "$1" "$stage/site"
    cp LICENSE "$stage/site"
    rm -f "$2"
    (
        cd "$stage/site"
        find . -type f | cut -c 3- | sort | while read -r name; do echo "$(sha256 "$name")  $name"; done >../SHA256SUMS
        mv ../SHA256SUMS .
        zip --quiet --recurse-paths -9 -X "$2" .
    )
    rm -r "$stage"
}
