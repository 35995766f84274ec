# Runs on GNU make 3.81, which is what macOS ships. Cargo knows what is stale, so every target is phony.

FUZZ_SECONDS ?= 120
GDB_PORT ?= 1234
PI = 3
PROGRAM =
FEATURES =

# These reach the recipes through the environment, unexpanded, so that quotes, spaces and $ in them stay text.
override ARGS := $(value ARGS)
override BOOT := $(value BOOT)
override FIRMWARE := $(value FIRMWARE)
override PIXI := $(value PIXI)
override PROGRAM := $(value PROGRAM)
override FEATURES := $(value FEATURES)
export ARGS BOOT FIRMWARE PIXI PROGRAM FEATURES FUZZ_SECONDS GDB_PORT PI

# The dev profile shares its compiled dependencies with the tests. make passes a TERM on to its own child only, so no
# shell may stand between the two. Unless it is quiet, cargo run prints its arguments, and with them any token.
LCDCTL = cargo build --package lcdctl && exec cargo run --quiet --package lcdctl --

# $(call folder,VARIABLE) is that variable as one shell word. zsh and dash leave the ~ of BOOT=~/card as it is.
folder = $(if $(filter ~/%,$(firstword $($1))),$(below_home),"$$$1")
below_home = "$$HOME$${$1\#?}"
pixi = $(if $(PIXI),--pixi=$(call folder,PIXI))

# What to build, and where its image is. PROGRAM is a name in src/bin, or the path of a .rs file.
variant = $(if $(PROGRAM),--program=$(call folder,PROGRAM)) $(if $(FEATURES),--features="$$FEATURES")
program_stem = "target/programs/$$(basename -- "$$PROGRAM" .rs)"
stem = $(if $(PROGRAM),$(program_stem),kernel8)
boot_files = $(if $(PROGRAM),$(program_stem),.)

ifneq ($(PROGRAM),)
ifneq ($(filter-out all boot-files run debug load install sdcard size,$(MAKECMDGOALS)),)
$(error PROGRAM works with make, and with make run, debug, load, install, sdcard and size)
endif
endif

# make would take these for variables of its own, and go on without them.
loose_settings := $(filter lcd.% LCD.%,$(.VARIABLES))
ifneq ($(loose_settings),)
$(error $(loose_settings) would have no effect there. Put all settings in quotes, as in: ARGS="lcd.size=20x4 lcd.rom=a02")
endif

ifneq ($(filter install uninstall,$(MAKECMDGOALS)),)
ifeq ($(BOOT),)
$(error name the card's boot partition, as in: make $(MAKECMDGOALS) BOOT=/media/$(or $(USER),you)/bootfs)
endif
endif

.NOTPARALLEL:
.PHONY: all boot-files size check-size check-features kernel8.img kernel8.elf run web net debug test test-slow test-lan test-windows lint bench soak fuzz load install uninstall sdcard dist \
	examples check-api check-packages check-systems clean help

all: ## build kernel8.img, and kernel8.elf for gdb; PROGRAM=NAME builds src/bin/NAME.rs into target/programs/NAME.img
	@scripts/setup kernel
	@scripts/kernel-cargo $(variant)

kernel8.img kernel8.elf: all

# The installer takes a folder with the three files of a card.
boot-files: all
ifneq ($(PROGRAM),)
	@mkdir -p $(program_stem)
	@cp config.txt boot/cmdline.txt $(program_stem)
	@cp $(program_stem).img $(program_stem)/kernel8.img
endif

run: all ## show the LCD in this terminal, from QEMU; ARGS="lcd.size=20x4" gives settings, and PI=4 a Pi 4; takes PROGRAM
	@scripts/setup qemu
	@$(LCDCTL) --qemu $(stem).img --pi="$$PI" --args="$$ARGS" run

web: all ## serve the web page, from QEMU; takes ARGS and PI
	@scripts/setup qemu
	@$(LCDCTL) --qemu kernel8.img --pi="$$PI" --args="$$ARGS" serve

net: all ## as run, and the emulated Pi serves the page itself, on loopback; takes ARGS
	@scripts/setup qemu
	@$(LCDCTL) --qemu kernel8.img --args="lcd.net=dhcp lcd.token=none $$ARGS" run

debug: all ## start QEMU halted, waiting for gdb; takes ARGS, PROGRAM and GDB_PORT
	@scripts/setup qemu
	@scripts/debug $(stem)

test: all ## run the host tests and the QEMU tests
	@scripts/setup qemu test
	@scripts/test-setup
	cargo test --workspace --no-fail-fast

test-slow: all ## run the ignored tests whose names start with slow_
	@scripts/setup qemu test
	@scripts/test-slow

test-lan: all ## run the image beside real DHCP, DNS, MQTT and other servers, in a network namespace
	@scripts/test-lan

test-windows: all ## link lcdctl for Windows, and run its card, analyser and network commands under Wine
	@scripts/setup qemu windows
	@scripts/test-windows

lint: ## run rustfmt, clippy, rustdoc, shellcheck, ruff, eslint and tsc
	@scripts/setup kernel lint
	@scripts/lint

bench: all ## measure bus time against the floor and other drivers
	@scripts/setup qemu broker cortex_m
	cargo build --package lcdctl
	cargo bench --profile dev --package barelcd-bench

size: ## print each crate's share of the image; takes PROGRAM and FEATURES
	@scripts/setup kernel
	@scripts/kernel-cargo $(variant) size

soak: all ## run an hour of demos and 100,000 commands, on the virtual clock
	@scripts/setup qemu
	cargo test --package barelcd-tests --test soak -- --ignored --nocapture

fuzz: ## run each fuzz target for FUZZ_SECONDS
	@scripts/setup host fuzz
	@scripts/fuzz

load: all ## start the image on the board at LCDCTL_PORT, from RAM; takes PROGRAM
	@$(LCDCTL) load -- $(stem).img

install: boot-files ## copy barelcd to the card mounted at BOOT=folder, keeping a backup; takes ARGS, PROGRAM and PIXI=bitstream
	@$(LCDCTL) --args="$$ARGS" install --from $(boot_files) $(pixi) -- $(call folder,BOOT)

uninstall: ## put the card at BOOT=folder back as it was
	@scripts/setup host
	@$(LCDCTL) uninstall -- $(call folder,BOOT)

sdcard: boot-files ## write dist/barelcd-sdcard.img, with downloaded boot firmware or that in FIRMWARE=folder; takes ARGS and PIXI
	@mkdir -p dist
	@$(LCDCTL) --args="$$ARGS" sdcard --from $(boot_files) $(pixi) --output dist/barelcd-sdcard.img $(if $(FIRMWARE),-- $(call folder,FIRMWARE))

dist: all ## pack the boot files, lcdctl, docs and licences into dist/
	@scripts/dist

examples: ## lint and build the driver's examples, and run one on QEMU's micro:bit
	@scripts/setup examples
	@scripts/examples

check-size: ## check the size budgets of the firmware and the minimal program
	@scripts/setup kernel
	@scripts/check-size

check-features: ## lint and build the firmware without net, and without hdmi
	@scripts/setup kernel lint
	@scripts/check-features

check-packages: ## check the archive, cargo install, the driver crate and reproducibility
	@scripts/setup kernel qemu
	@scripts/check-packages

check-api: ## check that the library crates still offer all that the last release did
	@scripts/setup api
	@scripts/check-api

check-systems: ## compile lcdctl for Windows and macOS
	@scripts/setup systems
	@scripts/check-systems

clean: ## remove all that was built or unpacked in this folder
	rm -rf target tests/fuzz/target dist kernel8.img kernel8.elf

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-15s %s\n", $$1, $$2 }' Makefile
