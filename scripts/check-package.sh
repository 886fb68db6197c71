#!/usr/bin/env bash
# Installs the package outside the checkout and uses it: the demo, the console's page and the library.
#   scripts/check-package.sh                    from `npm pack`
#   scripts/check-package.sh git+file://$PWD    from any other place that npm installs from
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
stale=dist/cli/output-of-a-deleted-source.js
trap 'rm -rf "$work" "$root/$stale"' EXIT
cd "$work"
echo '{ "private": true, "type": "module" }' >package.json

if [ $# = 0 ]; then
  mkdir -p "$(dirname "$root/$stale")" && touch "$root/$stale"
  (cd "$root" && npm pack --silent --pack-destination "$work")
  npm install --ignore-scripts --no-audit --no-fund ./benchcert-*.tgz
  echo "Copying the checkout's SQLite binary in, instead of compiling it again."
  binary=node_modules/better-sqlite3/build/Release/better_sqlite3.node
  install -D "$root/$binary" "$binary"
  [ ! -e "node_modules/benchcert/$stale" ] || { echo "$stale was packed" >&2 && exit 1; }
else
  npm install --no-audit --no-fund "$1"
fi

benchcert=$work/node_modules/.bin/benchcert
"$benchcert" demo --exit
"$benchcert" verify
"$benchcert" report R00001 --out certificate.pdf
pdffonts certificate.pdf | grep DejaVuSans
"$benchcert" init lab --bench press
"$benchcert" dashboards --out grafana
node "$root/tests/package/console.mjs" "$benchcert"

cp "$root/tests/package/consumer.ts" .
"$root/node_modules/.bin/tsc" --strict --skipLibCheck false --module nodenext --target es2023 consumer.ts
node consumer.js
echo "The installed package works on Node.js $(node --version)."
