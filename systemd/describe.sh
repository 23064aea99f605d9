#!/bin/sh
# Runs a program to write its manual page and its completions into a folder laid out as /usr/share.
#
#   systemd/describe.sh BINARY FOLDER
set -eu
binary=$1 share=$2
program=$(basename "$binary")
mkdir -p "$share/man/man1" "$share/bash-completion/completions" "$share/zsh/vendor-completions" "$share/fish/vendor_completions.d"
"$binary" manual >"$share/man/man1/$program.1"
gzip -9nf "$share/man/man1/$program.1"
"$binary" completion bash >"$share/bash-completion/completions/$program"
"$binary" completion zsh >"$share/zsh/vendor-completions/_$program"
"$binary" completion fish >"$share/fish/vendor_completions.d/$program.fish"
