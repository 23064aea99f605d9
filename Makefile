VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
export VERSION

# Tools are pinned here and built outside go.mod.
LINT_VERSION := v2.15.0
LINT := .cache/golangci-lint-$(LINT_VERSION)/golangci-lint

.PHONY: build demo test lint install dist clean
.PHONY: simulate mutants kill-test soak fuzz bench bench-sales bench-journal test-vm screenshots

build:
	go build -trimpath -ldflags '-X main.version=$(VERSION)' -o bin/fancash-kiosk ./cmd/fancash-kiosk

demo: build
	bin/fancash-kiosk demo

test:
	go test -race ./...
	go test ./scanner/internal/qr # its full read-rate floors are too slow for the race detector

lint: $(LINT)
	go vet ./...
	$(LINT) run --allow-parallel-runners
	internal/app/web/typecheck.sh

$(LINT):
	GOBIN=$(abspath $(dir $(LINT))) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

install: build
	systemd/install.sh

dist:
	systemd/dist.sh

clean:
	rm -rf bin dist

# The long proofs and the benchmarks; docs/testing.md describes each.
simulate:
	go test ./test/simulation -run 'TestSimulation$$' -v -timeout 0 -sales $(or $(SALES),1000000)

mutants:
	test/simulation/mutants.sh

kill-test:
	go test ./test/e2e -run TestKilledAtRandom -v -timeout 0 -kills $(or $(KILLS),1000)

soak:
	go test ./test/e2e -run '^$$' -bench Soak -benchtime $(or $(SALES),100000)x -timeout 0

fuzz:
	go test ./redeem -run '^$$' -fuzz FuzzParseAmount -fuzztime 30s
	go test ./redeem -run '^$$' -fuzz FuzzParsePayload -fuzztime 30s

bench:
	go test -p 1 -run '^$$' -bench . ./scanner/...

bench-sales:
	go test ./test/e2e -run '^$$' -bench 'Confirm|Drain' -benchtime 1x -timeout 0

bench-journal:
	go test ./store -run '^$$' -bench . -benchtime 1x -timeout 0

test-vm: dist
	test/vm/run.sh

screenshots:
	go test ./test/browser -run TestScreenshots -count 1 -screenshots $(abspath docs/images)
