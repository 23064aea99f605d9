#!/bin/sh
# Checks the screens' JavaScript against its JSDoc types.
set -eu
cd "$(dirname "$0")/../../.."
if ! npm ls >/dev/null 2>&1; then # a tool is missing, or not the pinned version
	npm ci --no-audit --no-fund
fi
exec node_modules/.bin/tsc --project internal/shared/web/tsconfig.json
