# A thin wrapper over the CMake presets.
JOBS ?= $(shell nproc)
# As in `make build SPALL_CUDA=OFF`. The build folder remembers it.
OPTIONS = --log-level=NOTICE $(if $(SPALL_CUDA),-DSPALL_CUDA=$(SPALL_CUDA))
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

.PHONY: build demo test results bench check-wheel fuzz package wheel setup venv

setup:
	@bash cmake/install-packages
	cmake --preset release $(OPTIONS)

build: setup
	cmake --build --preset release -j $(JOBS) --target programs

demo: build
	build/spall run inputs/girder.toml
	build/spall verify results/girder.h5

# nanobind is not among Debian's packages. Without it, the tests of the Python module are skipped.
venv:
	@bash cmake/install-packages python3-dev python3-ipykernel python3-matplotlib python3-nbclient python3-pandas \
	  python3-venv python3-xlsxwriter
	test -x build/venv/bin/python || $(PYTHON) -m venv --system-site-packages build/venv
	-build/venv/bin/pip install -q "nanobind>=3.1,<4"

test: venv
	cmake --preset release $(OPTIONS)
	cmake --build --preset release -j $(JOBS)
	ctest --preset release -j $(JOBS)

results: build
	bash results/regenerate

bench: setup
	@bash cmake/install-packages python3-venv
	cmake --build --preset release -j $(JOBS) --target programs benchmarks python
	test -d build/peers || python3 -m venv build/peers
	build/peers/bin/pip install -q -r bench/requirements.txt
	build/peers/bin/python bench/compare.py
	if grep -q avx512f /proc/cpuinfo; then build/peers/bin/python bench/compare.py --avx2; fi
	build/peers/bin/python bench/rare_events.py
	build/peers/bin/python bench/observations.py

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
	cmake --preset package $(OPTIONS)
	cmake --build --preset package -j $(JOBS)
	cpack --preset package

wheel:
	@bash cmake/install-packages python3-dev python3-venv
	test -x build-wheel/venv/bin/python || $(PYTHON) -m venv build-wheel/venv
	build-wheel/venv/bin/pip install -q auditwheel "nanobind>=3.1,<4" patchelf "scikit-build-core>=1.0" wheel
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) build-wheel/venv/bin/python cmake/make_wheel.py

# As root. It tries the wheel in a minimal Debian, and an install from this repository's git URL.
check-wheel:
	@bash cmake/install-packages mmdebstrap
	bash tests/python/check-installs
