JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
FUZZ_SECONDS ?= 600
EARLIER ?= c79d695
MAKEFLAGS += --no-print-directory

# $(call build,PRESET,FOLDER[,TARGET])
build = cmake --preset $(1) --log-level=WARNING >/dev/null && \
	cmake --build $(2) --parallel $(JOBS) $(if $(3),--target $(3))
run_tests = ctest --test-dir $(1) --parallel $(JOBS) --output-on-failure --no-tests=error

.PHONY: all demo cosim arduino firmware reference install deb quick test bench size strict sanitize coverage fuzz lint format clean

all:
	@scripts/packages.sh check build
	@$(call build,default,build,afekit afekit_shared afekit_tools_shared)

demo:
	@scripts/packages.sh install build
	@$(MAKE) all
	build/afekit scan -o build/demo.png
	@echo "The picture is $(CURDIR)/build/demo.png"

quick:
	@scripts/packages.sh install build quick
	@$(call build,test,build)
	$(call run_tests,build) --label-regex quick

# The RP2040 emulator, for the tests alone.
build/node/node_modules: tests/cosim/rp2040/package.json tests/cosim/rp2040/package-lock.json
	@scripts/packages.sh install npm
	@mkdir -p build/node && cp $^ build/node
	cd build/node && npm ci --ignore-scripts --no-audit --no-fund && touch node_modules

test: build/node/node_modules
	@scripts/packages.sh install build cosim test bench
	@$(call build,test,build)
	$(call run_tests,build)

cosim:
	@scripts/packages.sh install build cosim
	@$(call build,default,build)

arduino:
	@scripts/packages.sh check build
	@$(call build,default,build,arduino)
	@echo "The library is $(CURDIR)/build/afekit-arduino.zip"

firmware:
	@scripts/packages.sh check build
	@$(call build,default,build,cameras)
	@echo "The cameras are in $(CURDIR)/build/cameras"

reference:
	@scripts/packages.sh check build
	@$(call build,default,build,api_reference)
	@echo "The reference is in $(CURDIR)/build/reference"

install:
	@$(call build,default,build)
	cmake --install build $(if $(PREFIX),--prefix $(PREFIX))

deb:
	@scripts/packages.sh install build cosim deb
	@$(call build,default,build)
	cd build && cpack

bench:
	@scripts/packages.sh install build cosim bench
	@$(call build,default,build)
	/usr/bin/python3 -B bench/bench.py build $(EARLIER) $(ROWS)

size:
	@scripts/size.sh

strict:
	@$(call build,gcc,build/gcc)
	@$(call build,clang,build/clang)

# A simulator, or a plain program, cannot load a sanitized library. The two longest sweeps repeat
# code that shorter tests run.
sanitize:
	@$(call build,sanitize,build/sanitize)
	$(call run_tests,build/sanitize) --label-exclude 'cosim|packaging|python' \
		--exclude-regex 'round_trip|simulated_faults'

# cli.outputs limits the size of files, which would cut the counts short too.
coverage: build/node/node_modules
	@scripts/packages.sh install build cosim test coverage
	@$(call build,coverage,build/coverage)
	@find build/coverage -name '*.gcda' -delete
	$(call run_tests,build/coverage) --label-exclude packaging --exclude-regex cli.outputs
	scripts/coverage.sh build/coverage

fuzz:
	@scripts/packages.sh install build test lint
	@$(call build,libfuzzer,build/libfuzzer,afekit afekit-fuzz)
	fuzz/run.sh build/libfuzzer $(FUZZ_SECONDS) $(TARGETS)

lint:
	@cmake --preset clang --log-level=WARNING >/dev/null
	scripts/lint.sh build/clang $(JOBS)

format:
	git ls-files -co --exclude-standard '*.c' '*.h' | xargs clang-format -i

clean:
	rm -rf build
