VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

# One set of flags for every target, so that Fyne is compiled only once.
export GOFLAGS := -buildvcs=false -trimpath

export RAPID_SEED := 1

# These packages' tests run stand-in devices in real time, so each gets the machine to itself.
CLOCKED := paradigm/recorder paradigm/session paradigm/cmd/paradigm paradigm/ui

.PHONY: bench dist build demo test lint linter

build:
	@scripts/install-packages build
	@echo "Building (the first time takes a few minutes)" >&2
	@go build -ldflags "-X main.version=$(VERSION)" -o bin/paradigm ./cmd/paradigm

demo: build
	@bin/paradigm demo

test:
	@scripts/install-packages build test
	@go test $(filter-out $(CLOCKED),$(shell go list ./...))
	go test -p 1 -parallel 6 $(CLOCKED)

lint:
	@scripts/install-packages build
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "run gofmt on: $$unformatted"; exit 1; }
	go vet ./...
	go run $(GOLANGCI_LINT) run ./...
	CGO_ENABLED=0 go build -o /dev/null ./cmd/paradigm

linter:
	go run $(GOLANGCI_LINT) version

dist:
	@scripts/install-packages build dist
	@packaging/build $(VERSION) $(PACKAGES)

bench: build
	@scripts/install-packages speed
	go run ./bench/speed $(BENCH)
