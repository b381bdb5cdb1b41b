# Every target installs the Python packages that it needs into .venv. Other programs, such as
# Neovim and Node, come from PATH; .ci/run shows one way to install them.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin

.PHONY: demo test conformance compose-differential settings-differential hydra-differential fuzz storm bench test-vscode test-windows test-versions lint format vsix screenshots clean

# DEMO=--terminal does not use Neovim, and DEMO=--neovim fails without it.
demo: .venv/.demo
	@"$(BIN)/python" examples/demo/run.py $(DEMO)

test: .venv/.dev build/hydra/.installed
	"$(BIN)/pytest" -q -n auto

conformance: .venv/.dev
	"$(BIN)/python" -m tests.conformance.report

compose-differential: .venv/.dev
	"$(BIN)/python" -m tests.frameworks.test_compose_differential 2000

settings-differential: .venv/.dev
	"$(BIN)/python" -m tests.frameworks.test_settings_differential 10000

hydra-differential: .venv/.dev build/hydra/.installed
	"$(BIN)/python" -m tests.frameworks.test_hydra_differential 3000

FUZZ_SECONDS ?= 60
fuzz: .venv/.fuzz
	"$(BIN)/python" -m tests.robustness.fuzz $(FUZZ_SECONDS)

storm: .venv/.dev
	"$(BIN)/python" -m tests.robustness.storm 10000

bench: .venv/.dev build/hydra/.installed
	"$(BIN)/python" -m compileall -q server
	"$(BIN)/python" -m tests.benchmarks.run $(BENCH)

test-vscode: .venv/.dev
	"$(BIN)/python" -m tests.editors.vscode

# TESTS=… passes files or options to pytest.
test-windows: .venv/pyvenv.cfg
	"$(BIN)/python" -m tests.windows.wine $(TESTS)

test-versions: .venv/pyvenv.cfg
	"$(BIN)/python" -m tests.versions $(TESTS)

# This installs its own tools into build/vsix, and none of the development dependencies.
vsix:
	$(MAKE) -C vscode-extension $@

screenshots: .venv/.dev
	$(MAKE) -C vscode-extension $@

lint: .venv/.dev
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"
	$(MAKE) -C vscode-extension lint

format: .venv/.dev
	"$(BIN)/ruff" check --fix-only .
	"$(BIN)/ruff" format .

clean:
	rm -rf .venv build dist $(addprefix vscode-extension/,node_modules out bundled self-contained LICENSE)

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit("configlens needs Python 3.11 or newer: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.demo: pyproject.toml | .venv/pyvenv.cfg
	"$(BIN)/pip" install --quiet --editable .
	@touch $@

.venv/.dev .venv/.fuzz: .venv/.%: pyproject.toml | .venv/pyvenv.cfg
	"$(BIN)/pip" install --quiet --editable ".[$*]"
	@touch $@

# Hydra needs an older OmegaConf than the other tests do, so it has an environment of its own.
build/hydra/.installed:
	$(PYTHON) -m venv build/hydra
	build/hydra/bin/pip install --quiet hydra-core==1.3.8 hydra-colorlog==1.2.0
	@touch $@
