# A thin wrapper over the CMake presets.
JOBS ?= $(shell nproc)

.PHONY: build demo test results bench package setup

setup:
	@bash cmake/install-packages
	cmake --preset release --log-level=NOTICE

build: setup
	cmake --build --preset release -j $(JOBS) --target programs

demo: build
	build/spall run inputs/girder.toml
	build/spall verify results/girder.h5

test: setup
	cmake --build --preset release -j $(JOBS)
	ctest --preset release -j $(JOBS)

results: build
	bash results/regenerate

bench: setup
	@bash cmake/install-packages python3-venv
	cmake --build --preset release -j $(JOBS) --target programs benchmarks
	test -d build/peers || python3 -m venv build/peers
	build/peers/bin/pip install -q -r bench/requirements.txt
	build/peers/bin/python bench/compare.py

package:
	@bash cmake/install-packages dpkg-dev file
	cmake --preset package --log-level=NOTICE
	cmake --build --preset package -j $(JOBS)
	cpack --preset package
