/* Constants in program memory. The frame, link and batch code also builds for a PC, to be fuzzed. */
#pragma once

#ifdef __AVR__
#include <avr/pgmspace.h>
#else
#define PROGMEM
#define pgm_read_byte(address) (*(address))
#define pgm_read_dword(address) (*(address))
#endif
