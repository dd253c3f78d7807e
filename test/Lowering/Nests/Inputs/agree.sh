#!/bin/bash
# agree.sh PROGRAM TEMPORARY ARGUMENTS...: on each set of arguments, the lowered
# program and the executable do just what the program as written does.
program=$1 binary=$2
shift 2
floey-cc "$program" -o "$binary" || exit
for arguments; do
  read -ra words <<<"$arguments"
  wanted=$(floey-run -O0 "$program" "${words[@]}" 2>&1; echo $?)
  diff <(echo "$wanted") <(floey-run -O2 --lower "$program" "${words[@]}" 2>&1; echo $?) || exit
  diff <(echo "$wanted") <("$binary" "${words[@]}" 2>&1; echo $?) || exit
done
