/* The full fixture: a load switch, and current and voltage sensing. On a bare one power is always on. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

void supply_init(void);
/* BOARD_ flags. */
uint8_t supply_board(void);
/* STATUS_POWERED and STATUS_OVERCURRENT. */
uint8_t supply_status(void);
bool supply_is_on(void);
/* In ADC steps: current may pass `steady` for `inrush_ms`, and `inrush` for one sample only. */
void supply_set_limits(uint16_t steady, uint16_t inrush, uint8_t inrush_ms);
void supply_on(void);
/* Releases every line first. */
void supply_off(void);
/* Called by the slow tick. */
void supply_sample(void);
/* Cuts the power if a sample has asked for it. Every loop that can last calls this. */
void supply_guard(void);
uint16_t supply_current(void);
uint16_t supply_voltage(void);
