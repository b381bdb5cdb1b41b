# Run from the project's root: make lint, make vsix, make test-vscode, make screenshots.
PYTHON ?= python3
SELF_CONTAINED ?= yes
TOOLS := node_modules/.bin
BUNDLE := $(TOOLS)/esbuild --bundle --platform=node --target=node20 --log-level=warning
NODE_TEST := node --test --test-concurrency=1 --test-reporter=spec
CODE_SERVER := 4.139.1
export CONFIGLENS_EDITOR := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/configlens-test/code-server-$(CODE_SERVER)

EDITOR_TESTS := $(wildcard test/*editor.test.ts)

.PHONY: lint vsix server test-unit test-editor screenshots editor harness

lint: node_modules/.installed
	$(TOOLS)/tsc
	$(TOOLS)/eslint --max-warnings 0 .
	$(TOOLS)/prettier --check --log-level warn src test/*.ts

vsix: server node_modules/.installed
	$(BUNDLE) --minify --external:vscode src/extension.ts --outfile=out/extension.js
	cp ../LICENSE LICENSE
	mkdir -p ../dist
	$(TOOLS)/vsce package --no-dependencies --allow-missing-repository \
		$(if $(filter no,$(SELF_CONTAINED)),--allow-unused-files-pattern) --out ../dist/configlens.vsix

server:
	$(PYTHON) freezing/build_server.py --self-contained=$(SELF_CONTAINED)

test-unit: harness
	$(NODE_TEST) $(patsubst %.ts,out/%.js,$(filter-out $(EDITOR_TESTS),$(wildcard test/*.test.ts)))

test-editor: editor harness
	$(NODE_TEST) $(patsubst %.ts,out/%.js,$(EDITOR_TESTS))

screenshots: editor harness
	node out/test/screenshots.js

editor: vsix
	test/install-editor.sh "$(CONFIGLENS_EDITOR)" $(CODE_SERVER)

harness: node_modules/.installed
	rm -rf out/test
	$(BUNDLE) --packages=external test/*.test.ts test/screenshots.ts --outdir=out/test

node_modules/.installed: package.json
	npm install --loglevel=error
	@touch $@
