VERSION ?= $(shell systemd/version.sh)
export VERSION

# Tools are pinned here and built outside go.mod.
LINT_VERSION := v2.15.0
LINT := .cache/golangci-lint-$(LINT_VERSION)/golangci-lint
OAPI_CODEGEN_VERSION := v2.9.0
OAPI_CODEGEN := .cache/oapi-codegen-$(OAPI_CODEGEN_VERSION)/oapi-codegen

HASH := \#
# A target is listed by `make help` if its line ends in "## what it does", and is then also phony.
.PHONY: $(shell sed -n 's/^\([a-z0-9-]*\):.* $(HASH)$(HASH) .*/\1/p' Makefile)

##@ Every day

build: ## Build bin/fancash-kiosk
	go build -trimpath -ldflags '-X main.version=$(VERSION)' -o bin/fancash-kiosk ./cmd/fancash-kiosk

build-hub: ## Build bin/fancash-hub
	CGO_ENABLED=0 go build -trimpath -ldflags '-X main.version=$(VERSION)' -o bin/fancash-hub ./cmd/fancash-hub

help: ## List these targets
	@awk -F ':.* ## ' '/^##@/ { printf "\n%s\n", substr($$0, 5) } /^[a-z0-9-]+:.* ## / { printf "  %-15s %s\n", $$1, $$2 }' Makefile

demo: build ## Run a pretend shop
	bin/fancash-kiosk demo

demo-venue: build-hub ## Run a pretend stadium: a hub and a dozen lanes
	bin/fancash-hub demo

generate: ## Rewrite what comes from the declared reasons, warnings and history steps
	go run ./internal/generate

generate-types: ## Rewrite the screens' types from the OpenAPI files (needs Node.js)
	internal/shared/web/typecheck.sh --write

test: ## Run the quick tests, in about a minute
	test/run.sh short

test-long: ## Run every test in full, and the quick ones with the race detector
	test/run.sh long

test-arm64: ## Run the reader's NEON code under qemu-user
	GOARCH=arm64 CGO_ENABLED=0 go test -short -exec qemu-aarch64 ./scanner/internal/qr/...

check-macos: ## Check that the demo compiles for macOS
	GOOS=darwin GOARCH=arm64 CGO_ENABLED=0 go build -o /dev/null ./cmd/fancash-kiosk

lint: $(LINT) ## Check the Go code, the screens' types and the OpenAPI files
	go vet ./...
	CHECK=1 test/simulation/mutants.sh
	$(LINT) run --allow-parallel-runners
	internal/shared/web/typecheck.sh
	REDOCLY_TELEMETRY=off REDOCLY_SUPPRESS_UPDATE_NOTICE=true node_modules/.bin/redocly lint --format stylish $$(find internal -name openapi.yaml)

$(LINT):
	GOBIN=$(abspath $(dir $(LINT))) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

client-tools: $(OAPI_CODEGEN) ## Fetch what test/clients needs, besides npm ci
	ln -sf $(abspath $(OAPI_CODEGEN)) .cache/oapi-codegen
	go -C test/clients/testdata/gotill mod download

$(OAPI_CODEGEN):
	GOBIN=$(abspath $(dir $(OAPI_CODEGEN))) go install github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen@$(OAPI_CODEGEN_VERSION)

install: build ## Install on this machine, as the package would
	systemd/install.sh

dist: ## Build the packages and tarballs into dist/
	systemd/dist.sh

lint-packages: ## Check what is in dist/ with lintian
	lintian --allow-root --fail-on error,warning dist/*.deb

clean: ## Remove what was built
	rm -rf bin dist

##@ Long proofs and benchmarks (docs/figures.md has their results)

simulate: ## Simulate 1,000,000 sales under faults (SALES=)
	go test ./test/simulation -run 'TestSimulation$$' -v -timeout 0 -sales $(or $(SALES),1000000)

simulate-venue: ## Simulate 100,000 sales at lanes with a hub and a tech (SALES=)
	go test ./test/simulation -run 'TestVenue$$' -v -timeout 0 -sales $(or $(SALES),100000)

mutants: ## Break rules in turn, and see the simulation catch each
	test/simulation/mutants.sh

desk-test: ## Install 50 lanes with one invitation, and run them from the hub (LANES=)
	go test ./test/venue -run TestOneDeskRunsEveryLane -v -count 1 -timeout 0 -lanes $(or $(LANES),50)

kill-test: ## Kill the daemon 1,000 times as it sells (KILLS=)
	go test ./test/e2e -run TestKilledAtRandom -v -timeout 0 -kills $(or $(KILLS),1000)

soak: ## Watch for leaks over 100,000 sales (SALES=)
	go test ./test/e2e -run '^$$' -bench Soak -benchtime $(or $(SALES),100000)x -timeout 0

fuzz: ## Fuzz the parsers
	go test ./scanner/internal/qr/symbol -run '^$$' -fuzz FuzzAnyData -fuzztime 30s
	go test ./internal/core/sale -run '^$$' -fuzz FuzzParseAmount -fuzztime 30s
	go test ./internal/core/code -run '^$$' -fuzz FuzzParsePayload -fuzztime 30s
	go test ./scanner/internal/mjpeg -run '^$$' -fuzz FuzzDecode -fuzztime 30s

bench: ## Time the reader and the capture loop
	go test -p 1 -run '^$$' -bench . ./scanner/...

bench-sales: ## Time a sale, and a draining queue
	go test ./test/e2e -run '^$$' -bench 'Confirm|Drain|RoundTrips' -benchtime 1x -timeout 0

bench-journal: ## Time a large journal
	go test ./internal/kiosk/journal -run '^$$' -bench . -benchtime 1x -timeout 0

bench-venue: ## Time a hub with 500 lanes, on both engines
	go test ./test/venue -run '^$$' -bench . -benchtime 1x -timeout 0

test-vm: dist ## Try the package under systemd, with V4L2 devices
	test/vm/run.sh

screenshots: ## Remake the pictures in docs/
	go test ./test/browser -run 'TestScreenshots|Among500' -count 1 -screenshots $(abspath docs/images)
