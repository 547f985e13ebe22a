#!/usr/bin/env bash
# Compiles one source and writes the compiler's version and the disassembly.
#
#   disassemble.sh OUTPUT gcc|clang x86_64|aarch64 COMPILER_ARGUMENT...
set -euo pipefail
output=$1 family=$2 cpu=$3
shift 3
triple=$cpu-linux-gnu

if [[ $family == gcc ]]; then
  # Each probe stays whole and apart: neither merged with its twin nor split.
  compiler=("$triple-g++" -fno-ipa-icf -fno-reorder-blocks-and-partition)
  package=g++-${triple//_/-}
else
  compiler=("$(command -v clang++-19 || echo clang++)" "--target=$triple")
  package=clang-19
fi
if ! command -v "${compiler[0]}" >/dev/null; then
  echo "asm_golden needs ${compiler[0]}: install $package, or narrow 'compilers' and 'targets'" >&2
  exit 1
fi
syntax=()
[[ $cpu == x86_64 ]] && syntax=(-Mintel)

object=$(mktemp)
trap 'rm -f "$object"' EXIT
"${compiler[@]}" -std=c++20 -O2 -DNDEBUG -fPIE -ffunction-sections -fno-stack-protector \
  -c -o "$object" "$@"
{
  echo "$family $("${compiler[@]}" -dumpversion) $cpu"
  # A call to a local clone names its section, which objdump does not demangle.
  "$triple-objdump" --disassemble --reloc --no-show-raw-insn "${syntax[@]}" "$object" |
    sed -E 's/\.text[.a-z]*\._Z/_Z/' | "$triple-c++filt"
} >"$output"
