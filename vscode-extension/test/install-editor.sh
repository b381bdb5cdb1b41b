#!/usr/bin/env bash
# Installs code-server (VS Code, served to a browser) from its makers' npm package.
# Usage: install-editor.sh FOLDER VERSION
set -euo pipefail

target=$1 version=$2
[ -d "$target" ] && exit 0

# The folder is renamed into place last, so a folder that exists is complete.
mkdir -p "$(dirname "$target")"
staging=$(mktemp -d "$target.partial.XXXXXX")
trap 'rm -rf "$staging"' EXIT

echo "Installing code-server $version into $target"
cd "$staging"
npm pack --silent "code-server@$version" >/dev/null
tar -xzf code-server-*.tgz
rm code-server-*.tgz
mv package code-server

# The install scripts compile native modules, which the tests do not use.
for folder in code-server code-server/lib/vscode; do
  (cd "$folder" && npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error)
done

# Another checkout may have finished the same install meanwhile.
[ -d "$target" ] || mv "$staging" "$target"
