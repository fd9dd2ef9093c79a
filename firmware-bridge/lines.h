/* Who drives the module's lines. As 16-bit masks, the data lines are the low byte and the controls the high. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* The bus is at its idle levels, so transfers may run. */
extern bool lines_are_engaged;
/* Some line is driven or pulled up. */
extern bool lines_in_use;

/* Floats every line. */
void lines_release(void);
/* Brings the configured bus to its idle levels. Does nothing while the module is off. */
void lines_engage(void);
void lines_pulse_reset(uint16_t us);
/* By hand: a line in `drive` takes its level; any other is pulled up if its level is 1. Unsafe drives are left out. */
void lines_set(uint16_t drive, uint16_t levels);
uint16_t lines_levels(void);
uint16_t lines_driven(void);
