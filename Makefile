# A thin wrapper over the CMake presets.
JOBS ?= $(shell nproc)

.PHONY: build demo test results bench fuzz package setup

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

# libFuzzer's entropic schedule, and the stack of every allocation, would take most of the time.
FUZZ_SECONDS ?= 600
fuzz:
	@bash cmake/install-packages clang libclang-rt-dev libomp-dev
	cmake --preset fuzz --log-level=NOTICE
	cmake --build --preset fuzz -j $(JOBS)
	mkdir -p build-fuzz/corpus
	ASAN_OPTIONS=malloc_context_size=0 build-fuzz/tests/fuzz/fuzz_table build-fuzz/corpus tests/fuzz/tables tests/data-files \
	  -dict=tests/fuzz/table.dict -entropic=0 -max_len=700 -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=build-fuzz/

package:
	@bash cmake/install-packages dpkg-dev file
	cmake --preset package --log-level=NOTICE
	cmake --build --preset package -j $(JOBS)
	cpack --preset package
