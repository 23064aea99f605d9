#!/bin/sh
# Checks the screens' JavaScript against its JSDoc types.
set -eu
cd "$(dirname "$0")/../../.."
if [ ! -x node_modules/.bin/tsc ] || [ package-lock.json -nt node_modules/.package-lock.json ]; then
	npm ci --no-audit --no-fund
fi
exec node_modules/.bin/tsc --project internal/app/web/tsconfig.json
