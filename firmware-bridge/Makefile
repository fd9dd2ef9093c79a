# Builds the bridge for an ATmega328P at 16 MHz. Needs avr-gcc and avr-libc.
#   make          rebuild bridge.hex
#   make check    prove that the committed bridge.hex is what the source builds

OUT ?= out
SOURCES := $(sort $(wildcard *.c))
# Without jump tables every path can be followed in the disassembly, which the bound on the stack needs.
CFLAGS := -mmcu=atmega328p -DF_CPU=16000000UL -std=gnu11 -O2 -flto -mrelax -fno-jump-tables \
	-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wundef -Werror

bridge.hex: $(OUT)/bridge.hex
	cp $< $@

$(OUT)/bridge.hex: $(OUT)/bridge.elf
	avr-objcopy -O ihex -j .text -j .data $< $@

$(OUT)/bridge.elf: $(SOURCES) $(wildcard *.h) Makefile
	mkdir -p $(OUT)
	avr-gcc $(CFLAGS) -o $@ $(SOURCES)
	avr-size $@

check: $(OUT)/bridge.hex
	cmp $< bridge.hex

clean:
	rm -rf $(OUT)

.PHONY: check clean
