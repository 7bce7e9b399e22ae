PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: book test lab pdf handouts outputs bench

book: $(INSTALLED) ## Execute every notebook and build the website
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	$(BIN)/jupyter-book build . --warningiserror --keep-going --quiet > /dev/null
	@echo "Open _build/html/index.html in a browser."

test: book ## Lint, check types, and test the package, the notebooks and the site
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2 --dist loadscope --nbval --nbval-current-env \
		--nbval-sanitize-with tests/nbval.cfg invbook tests book

lab: $(INSTALLED) ## Open the chapters in JupyterLab
	$(BIN)/jupyter lab book/index.ipynb $(LAB_OPTIONS)

pdf: book ## Print the website to _build/invbook.pdf
	$(BIN)/python -m tools.pdf

handouts: $(INSTALLED) ## Zip the chapters without solutions, with the package
	$(BIN)/python -m tools.handouts

outputs: $(INSTALLED) ## Run the notebooks and store their outputs
	$(BIN)/python -m tools.notebooks

# stockpyl pins a Sphinx that conflicts with Jupyter Book's, so it comes without dependencies.
bench: $(INSTALLED) ## Measure the solvers, the explorers and the build
	$(BIN)/python -m pip install --quiet --no-deps stockpyl==1.0.2
	$(BIN)/python -m benchmarks.solvers
	$(BIN)/python -m benchmarks.book

$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
