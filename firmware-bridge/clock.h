/* Time: Timer0 gives a slow tick, and Timer1 counts LIMIT_TICK_US for waits and measurements. */
#pragma once
#include <stdint.h>

void clock_init(void);
/* In steps of 1.024 ms, so a time-out in these is never early. */
uint16_t clock_ms(void);
uint16_t clock_ticks(void);
/* Sleeps until a tick less than 131 ms away, and guards the supply meanwhile. */
void clock_wait_until(uint16_t tick);
/* Waits at least this long. */
void clock_wait_us(uint16_t us);
