# Every target sets up what it needs first: see tools/set_up.py.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: report test test-long test-lowest test-newest lint planted bench ports site reports scoreboard recordings lock env

report: env
	$(BIN)/tsboot-ref validate --out reports/latest

test: lint
	@$(PYTHON) tools/set_up.py --tests
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# Among these is an installation from a git URL, which gets the last commit.
test-long:
	@$(PYTHON) tools/set_up.py --tests
	$(BIN)/pytest -m long --numprocesses auto --maxprocesses 4

# The tests on the lowest versions allowed, and on the newest Python. TESTS narrows them.
test-lowest test-newest:
	@$(PYTHON) tools/set_up.py --tests
	$(BIN)/python tools/other_versions.py $(@:test-%=%) \
		--numprocesses auto --maxprocesses 4 --dist worksteal $(TESTS)

lint: env
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A few planted bugs, through the real command. `make reports` plants them all.
planted: env
	$(BIN)/tsboot-ref power --only planted --faults 3 --out $$(mktemp -d)

# A miss is an error, but the benchmarks after it still run.
BENCHMARKS := speed block_length_speed statistics_speed calibrated_speed methods_speed resources reading
bench: env
	status=0; for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py || status=1; done; exit $$status

ports:
	@$(PYTHON) tools/set_up.py --tests
	$(BIN)/python benchmarks/ports.py

# The manual, with a reference and a search box. A broken link is an error.
site: env
	rm -rf site
	$(BIN)/python tools/manual.py site

reports:
	@$(PYTHON) tools/set_up.py --tests
	$(BIN)/tsboot-ref validate --require-r --out reports/validation
	$(BIN)/python tools/screenshot.py reports/validation/report.html docs/report.png
	$(BIN)/tsboot-ref examples --out reports/examples
	$(BIN)/tsboot-ref coverage reports/chandy2024/study.toml --out reports/chandy2024
	$(BIN)/python reports/methods/study.py
	$(BIN)/tsboot-ref power --only catalogue --seeds 50 --out reports/power
	$(BIN)/tsboot-ref power --only planted --out reports/power
	$(BIN)/python tools/calibrated_study reports/calibrated

# Other libraries' samplers, which are installed apart from this project's environment.
scoreboard: env
	$(BIN)/python tools/scoreboard.py

recordings: env
	$(BIN)/python tools/record_r.py

# A plain list of versions, which unlike uv.lock ties no one to a package index.
lock: env
	$(BIN)/uv pip compile --quiet pyproject.toml --group dev --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock

env:
	@$(PYTHON) tools/set_up.py
