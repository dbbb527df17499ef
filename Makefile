# `make help` lists the targets. Each installs what it needs.

PORT ?= 8080
DATA ?= data
BINARY := target/debug/legalwatchdog

.DEFAULT_GOAL := help
# Cargo and npm each keep every core busy by themselves.
.NOTPARALLEL:
.PHONY: help run demo screenshot build release dist web rust node test test-rust test-browser lint format eval openapi refresh-free-mail

help:
	@grep -h '^[a-z-]*:.* ## ' $(MAKEFILE_LIST) | sed 's/:.* ## /|/' | awk -F'|' '{ printf "%-18s %s\n", $$1, $$2 }'

run: build ## Build and start everything (PORT=8080, DATA=data, more flags in ARGS)
	-@scripts/need.sh ocr
	@$(BINARY) serve --data "$(DATA)" --port $(PORT) $(ARGS)

demo: build ## Start with a sample organisation, and a sample act, news list and register that then change
	@$(BINARY) demo --port $(PORT)

screenshot: build ## Take the README's picture, docs/screenshot.png, from the demo
	@scripts/need.sh chromium ocr
	npm run --workspace web screenshot

# Always `--workspace`: `-p` would unify features differently, and compile the dependencies a second time.
build: rust web ## Build the web app and the binary
	cargo build --locked --workspace --bin legalwatchdog

release: rust web
	cargo build --locked --profile dist --package legalwatchdog

dist: release ## Pack the release binary, which holds the web app, into target/archive
	@scripts/dist.sh

web: node_modules/.package-lock.json
	npm run --workspace web build

node_modules/.package-lock.json: package-lock.json | node
	npm ci

rust node:
	@scripts/need.sh $@

test: test-rust test-browser ## Run the Rust, API and browser tests

test-rust: build
	@scripts/need.sh chromium ocr
	cargo build --locked --workspace --bins
	cargo test --locked --workspace

test-browser: build
	@scripts/need.sh chromium ocr
	npm run --workspace web test:browser

lint: rust node_modules/.package-lock.json ## Run rustfmt, clippy, ESLint and tsc
	@scripts/need.sh linters
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- --deny warnings
	npm run --workspace web lint

format: rust node_modules/.package-lock.json ## Format all code
	cargo fmt --all
	npm run --workspace web format

# Retrieval is scored with an embedding model, which is served on loopback for the purpose.
EMBEDDING := $(if $(filter-out retrieval,$(ONLY)),,$(CURDIR)/.tools/embeddings)

eval: rust $(EMBEDDING:=/installed) ## Score on CORPUS=folder (ONLY=official, lists, pairs, pdfs, facts, review or retrieval)
	@test -d "$(CORPUS)" || { echo "Name the corpus: make eval CORPUS=folder"; exit 1; }
	cargo build --locked --workspace --example eval
	$(if $(EMBEDDING),$(EMBEDDING)/bin/python bench/embeddings.py) target/debug/examples/eval "$(CORPUS)" $(ONLY)

openapi: rust ## Rewrite docs/openapi.json, and the template's routes, from the handlers
	UPDATE_OPENAPI=1 cargo test --workspace --test openapi
	$(PYTHON) infra/routes.py

refresh-free-mail: node ## Update the list of free mail providers
	shared/features/accounts/data/refresh.sh

include infra/aws.mk
include bench/bench.mk
