#!/bin/sh
# Packs the release binary with its licences and its manual, and prints the archive's path.
set -eu
cd "$(dirname "$0")/.."

binary=target/release/legalwatchdog
name="legalwatchdog-$($binary --version | cut -d' ' -f2)-$(rustc -vV | sed -n 's/^host: //p')"
rm -rf target/dist
mkdir -p "target/dist/$name"
cp -R $binary README.md LICENSE shared/accounts/data/LICENSE-free-email-domains.md docs "target/dist/$name"
tar -czf "target/dist/$name.tar.gz" -C target/dist "$name"
rm -r "target/dist/$name"
echo "target/dist/$name.tar.gz"
