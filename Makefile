PYTHON ?= python3
BIN := .venv/bin
DATA := --variants test-data/variants.vcf --genome test-data/genome.fa.gz
MOTIFS := --motifs test-data/motifs.jaspar

.PHONY: demo test lint clean

demo: .venv/installed
	mkdir -p demo
	$(BIN)/motifshift test-variants $(DATA) $(MOTIFS) \
		--output demo/hits.tsv --summary demo/summary.json --report demo/report.html
	@echo "Open demo/report.html in a browser."

test: .venv/test-installed
	$(BIN)/pytest --numprocesses logical --dist worksteal

lint: .venv/lint-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf .venv demo build dist

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/%-installed: .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@

include scripts/targets.mk
