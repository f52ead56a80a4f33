# shellcheck shell=bash
# Sourced by setup.sh. Puts Trunk and wasm-bindgen in $CACHE/tools: the published program if it can be had, else compiled.

TRUNK_VERSION=0.21.14
# A mirror must keep GitHub's paths: OWNER/PROJECT/releases/download/TAG/FILE.
RELEASES=${SUNWARD_RELEASES:-https://github.com}

# has_version PROGRAM VERSION
has_version() { [[ "$("$1" --version 2>/dev/null) " == *" $2 "* ]]; }

# This machine, as the names of published files have it. The musl builds run on any Linux.
release_platform() {
  case "$(uname -s) $(uname -m)" in
    "Linux x86_64") echo x86_64-unknown-linux-musl ;;
    "Linux aarch64") echo aarch64-unknown-linux-musl ;;
    "Darwin x86_64") echo x86_64-apple-darwin ;;
    "Darwin arm64") echo aarch64-apple-darwin ;;
    *) return 1 ;;
  esac
}

# fetch URL FILE. A stalled transfer is given up, as compiling is then the quicker way.
fetch() {
  curl --fail --silent --show-error --location --connect-timeout 10 --speed-limit 1000 --speed-time 30 --output "$2" "$1"
}

sha256_of() {
  if have sha256sum; then sha256sum <"$1"; else shasum -a 256 <"$1"; fi | cut -d' ' -f1
}

# download_tool PROGRAM VERSION ARCHIVE-URL CHECKSUM-URL
# Returns 1 if there is no published program that runs here. A wrong checksum ends the script.
download_tool() {
  local program=$1 version=$2 archive_url=$3 checksum_url=$4 work published unpacked installed=1
  have curl || return 1
  say "Downloading $program $version to $CACHE/tools"
  work=$(mktemp -d)
  if fetch "$checksum_url" "$work/checksum" && fetch "$archive_url" "$work/archive"; then
    published=$(awk '{ print $1; exit }' "$work/checksum")
    if [[ $(sha256_of "$work/archive") != "$published" ]]; then
      rm -r "$work"
      fail "$archive_url does not match its published checksum, and was not installed." \
        "Run this again, or set SUNWARD_COMPILE_TOOLS=1 to compile $program."
    fi
    tar -xzf "$work/archive" -C "$work"
    unpacked=$(find "$work" -type f -name "$program")
    if has_version "$unpacked" "$version"; then
      mkdir -p "$CACHE/tools/bin" && mv "$unpacked" "$CACHE/tools/bin/" && installed=0
    fi
  fi
  rm -r "$work"
  return "$installed"
}

# compile_tool PROGRAM VERSION ARGUMENTS-OF-CARGO-INSTALL...
# The default features are TLS and an update check, which tools that run offline do not need.
compile_tool() {
  local program=$1 version=$2
  shift 2
  say "Compiling $program $version with cargo, in $CACHE/tools (a few minutes)"
  cargo install --force --root "$CACHE/tools" --version "$version" --no-default-features --debug \
    --config profile.dev.debug=false --config profile.dev.debug-assertions=false --config profile.dev.incremental=false "$@"
}

need_trunk() {
  local platform url
  has_version trunk "$TRUNK_VERSION" && return
  if [[ -z ${SUNWARD_COMPILE_TOOLS:-} ]] && platform=$(release_platform); then
    url=$RELEASES/trunk-rs/trunk/releases/download/v$TRUNK_VERSION/trunk-$platform.tar.gz
    download_tool trunk "$TRUNK_VERSION" "$url" "$url.sha256" && return
  fi
  # Trunk locks libdeflate 1.23, whose AVX-512 code names a target (evex512) that GCC 16 dropped. These leave it out.
  CFLAGS="${CFLAGS:-} -DLIBDEFLATE_ASSEMBLER_DOES_NOT_SUPPORT_AVX512VNNI -DLIBDEFLATE_ASSEMBLER_DOES_NOT_SUPPORT_VPCLMULQDQ" \
    compile_tool trunk "$TRUNK_VERSION" --locked trunk
}

# The program must be of the same version as the library.
wasm_bindgen_version() { sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' "$ROOT/Cargo.lock"; }

need_wasm_bindgen() {
  local version platform url crate optimised=()
  version=$(wasm_bindgen_version)
  has_version wasm-bindgen "$version" && return
  if [[ -z ${SUNWARD_COMPILE_TOOLS:-} ]] && platform=$(release_platform); then
    url=$RELEASES/wasm-bindgen/wasm-bindgen/releases/download/$version/wasm-bindgen-$version-$platform.tar.gz
    download_tool wasm-bindgen "$version" "$url" "$url.sha256sum" && return
  fi
  # It runs after every edit, so the crates that read and write the module are worth optimising.
  for crate in walrus wasmparser wasm-encoder wasm-bindgen-cli-support; do
    optimised+=(--config "profile.dev.package.$crate.opt-level=1")
  done
  compile_tool wasm-bindgen "$version" "${optimised[@]}" --bin wasm-bindgen wasm-bindgen-cli
}
