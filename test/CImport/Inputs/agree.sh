#!/bin/bash
# agree.sh CC OUTPUT FILE... [-- FLAG...]
#
# Translates the C files to OUTPUT, and fails unless the interpreter, -O0 and
# -O2 all give the output and status that CC's program gives. Each run gets the
# words of $ARGS as its arguments, and $INPUT as its standard input.
set -eu

read -ra cc <<<"$1"
output=$(realpath "$2")
shift 2
files=()
while [ $# -gt 0 ] && [ "$1" != -- ]; do
  files+=("$1")
  shift
done
flags=("${@:2}")
read -ra arguments <<<"${ARGS:-}"

record() {
  local name=$1 status=0
  shift
  "$@" "${arguments[@]}" <<<"${INPUT:-}" >"$output.$name" 2>"$output.errors" ||
    status=$?
  echo "status $status" | cat - "$output.errors" >>"$output.$name"
}

check() {
  record "$@"
  diff -a "$output.expected" "$output.$1"
}

"${cc[@]}" -w -fwrapv -ffp-contract=off "${files[@]}" "${flags[@]}" -lm -o "$output.exe"
record expected "$output.exe"
floey-from-c "${files[@]}" -o "$output" -- "${flags[@]}"
check interpreted floey-run "$output"
for level in O0 O2; do
  floey-cc -Werror "-$level" "$output" -o "$output.exe"
  check "$level" "$output.exe"
done
