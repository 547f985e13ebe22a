#!/usr/bin/env bash
# Compiles one source, and writes the compiler's version and the disassembly.
#
#   disassemble.sh LLVM_FINDER HELPER MODE OUTPUT gcc|clang x86_64|aarch64 COMPILER_ARGUMENT...
#
# MODE is `plain`, or `sources` to have the script HELPER add where each access,
# branch and call came from, or `image` to link the code with the source HELPER, as OUTPUT.elf,
# and disassemble that.
set -euo pipefail
llvm=$1 helper=$2 mode=$3 output=$4 family=$5 cpu=$6
shift 6

triple=$cpu-linux-gnu
if [[ $family == gcc ]]; then
  # Each probe stays whole and apart: neither merged with its twin nor split.
  compiler=("$triple-g++" -fno-ipa-icf -fno-reorder-blocks-and-partition
    --param=ggc-min-heapsize=2000000)
  # -g1 leaves out types and variables, which are slow to write. It must come last.
  version=(-dumpfullversion) debug=(-gno-split-dwarf -gdwarf-4 -g1) package=g++-${triple//_/-}
else
  compiler=(bash "$llvm" clang++ "--target=$triple")
  # With line tables alone, the orders of some inlined operations would be lost.
  version=(-dumpversion) debug=(-gno-split-dwarf -gdwarf-4) package=clang
fi
if ! number=$("${compiler[@]}" "${version[@]}" 2>/dev/null); then
  echo "asm_golden needs $family for $cpu: install $package, or narrow 'compilers' and 'targets'" >&2
  exit 1
fi
[[ $mode == sources ]] || debug=()

object=$(mktemp)
image=$object.elf
trap 'rm -f "$object" "$object".{code,elf,names,o}' EXIT
"${compiler[@]}" -std=c++20 -O2 -DNDEBUG -fPIE -ffunction-sections -fno-stack-protector \
  -c -o "$object" "$@" "${debug[@]}"

listed=$object
objects=("$object")
if [[ $mode == image ]]; then
  image=$output.elf listed=$output.elf objects+=("$object.o")
  "${compiler[@]}" -std=c++20 -O1 -ffreestanding -fno-stack-protector -c -o "$object.o" "$helper"
fi
if [[ $mode != plain ]]; then
  "$triple-ld" --static --entry=0 --unresolved-symbols=ignore-all -o "$image" "${objects[@]}"
fi

syntax=()
[[ $cpu == x86_64 ]] && syntax=(-Mintel)
# The names that follow branches would only make the listing long.
"$triple-objdump" --syms --disassemble --reloc --no-show-raw-insn "${syntax[@]}" "$listed" |
  sed -E 's/ <[^<>]*>$//' >"$object.code"
sed -nE 's/.*[ \t](\.text[.a-z]*\.)?(_Z[[:alnum:]_.$]+).*/\2/p' "$object.code" | sort -u >"$object.names"
# These hold the tables of switches, of labels and of exception handlers.
mapfile -t tables < <("$triple-objdump" --section-headers "$object" |
  sed -nE 's/^ *[0-9]+ (\.(data|rodata|gcc_except_table)[^ ]*).*/--section=\1/p')
{
  echo "$family $number $cpu"
  echo "== code"
  sed -E '/^[0-9a-f]{16} .{6}[^F] /d' "$object.code"
  echo "== data"
  if ((${#tables[@]})); then "$triple-objdump" --full-contents --reloc "${tables[@]}" "$object"; fi
  "$triple-readelf" --section-groups --wide "$object"
  echo "== names"
  paste "$object.names" <("$triple-c++filt" <"$object.names")
  echo "== sources"
  if [[ $mode == sources ]]; then python3 "$helper" "$triple" "$image"; fi
} >"$output"
