PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test thorough lint bench soak fuzz pictures traces sketches

run: .venv/installed
	$(BIN)/phosphene demo

test: .venv/installed-dev
	$(BIN)/python -m compileall -q main.py engine machines scenes shaders
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m 'not thorough'

thorough: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m thorough

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-dev
	$(BIN)/python -m tests.benchmarks

soak: .venv/installed-dev
	$(BIN)/python -m tests.benchmarks soak

fuzz: .venv/installed-dev
	PHOSPHENE_FUZZ=20 $(BIN)/pytest --numprocesses 2 tests/machines

traces: .venv/installed
	$(BIN)/python tests/machines/circuit/example_traces.py

# The HEX files are kept, so only someone who changes a sketch needs avr-gcc and avr-libc.
EXAMPLES := machines/circuit/examples
HEX_FOLDER ?= $(EXAMPLES)
AVR_FLAGS := -mmcu=atmega328p -DF_CPU=16000000UL -std=gnu11 -O2 -Wall -Wextra
sketches:
	set -e; for name in $(basename $(notdir $(wildcard $(EXAMPLES)/*.c))); do \
	    avr-gcc $(AVR_FLAGS) -o $(HEX_FOLDER)/$$name.elf $(EXAMPLES)/$$name.c; \
	    avr-objcopy -O ihex -j .text -j .data $(HEX_FOLDER)/$$name.elf $(HEX_FOLDER)/$$name.hex; \
	    rm $(HEX_FOLDER)/$$name.elf; \
	done

RENDER := $(BIN)/phosphene render
pictures: .venv/installed
	$(RENDER) theta pyramid --size 1600x800 --out docs/pictures/pyramid.jpg
	$(RENDER) tec1 magic-square --out docs/pictures/tec1.jpg
	$(RENDER) kim sliding-glow --seconds 0.9 --out docs/pictures/kim.jpg
	$(RENDER) cube planes --seconds 1.2 --out docs/pictures/cube.jpg
	$(RENDER) theta teapot --out docs/pictures/theta.jpg
	$(RENDER) omni flight --out docs/pictures/omni.jpg
	$(RENDER) circuit cube-8x8x8 --seconds 3 --size 1600x800 --out docs/pictures/arduino.jpg
	$(RENDER) demo --skip 21.9 --seconds 0.3 --out docs/pictures/slow-motion.jpg
	$(RENDER) demo --skip 21.5 --seconds 7.5 --size 480x270 --fps 12.5 --out docs/pictures/tour.gif

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Phosphene needs Python 3.11 or later; try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing Phosphene and its libraries into .venv. This takes about a minute, and happens only once."
	$(BIN)/pip install --disable-pip-version-check --editable '.[video]'
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	@echo "Installing Phosphene and the tools that test it into .venv."
	$(BIN)/pip install --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/installed
