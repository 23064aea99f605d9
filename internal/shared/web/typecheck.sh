#!/bin/sh
# Checks that the types generated from the OpenAPI files are fresh, or with --write rewrites them.
# Then checks the screens' JavaScript against its JSDoc types.
set -eu
cd "$(dirname "$0")/../../.."
if ! npm ls >/dev/null 2>&1; then # a tool is missing, or not the pinned version
	npm ci --no-audit --no-fund
fi
node internal/shared/web/generate-types.mjs "$@"
# Both versions of TypeScript provide a tsc, so node_modules/.bin/tsc could be either.
exec node_modules/typescript-7/bin/tsc --project internal/shared/web/tsconfig.json
