# Measuring, and trying to break it. See docs/operate/performance.md. These need Linux.

# The profile and the features of `make release`, so that these builds share its dependencies.
IN_RELEASE := --locked --profile dist --package legalwatchdog --package lwd-tests

.PHONY: bench stress fuzz test-schema

vpath requirements-%.txt bench

bench: release $(TOOLS)/changedetection/installed $(TOOLS)/urlwatch/installed ## Measure on CORPUS=folder (ONLY=names)
	@test -d "$(CORPUS)/pairs" || { echo "Name the corpus: make bench CORPUS=folder"; exit 1; }
	@scripts/need.sh time ocr
	cargo build $(IN_RELEASE) --example table
	$(PYTHON) bench/run.py "$(CORPUS)" $(ONLY)

stress: release ## Simulate 1,000 seeds of faults, kill the server 100 times, and fill its disk
	SEEDS=0..1000 KILLS=100 cargo test $(IN_RELEASE) --test stress -- --include-ignored --nocapture

fuzz: rust ## Feed the parsers damaged files, for ROUNDS=200000 rounds
	cargo run $(IN_RELEASE) --example fuzz -- $(or $(ROUNDS),200000)

test-schema: release $(TOOLS)/schemathesis/installed ## Look for server errors in every route, with schemathesis
	$(PYTHON) bench/schema.py
