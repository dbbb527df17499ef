#!/bin/sh
# Rewrites free-mail-domains.txt from the latest release of the npm package free-email-domains (MIT).
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
tar xzf "$(npm pack --silent free-email-domains)"
node -p '[...new Set(require("./package/domains.json").map((d) => d.trim().toLowerCase()))].sort().join("\n")' >list
mv list "$here/free-mail-domains.txt"
