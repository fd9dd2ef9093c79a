/* Idle sleep with no lost wake-up: the instruction after SEI always runs before any interrupt. */
#pragma once
#include <avr/interrupt.h>

/* Sleeps until the next interrupt. The condition is tested with interrupts off. */
#define SLEEP_IF(condition)                                                                        \
    do {                                                                                           \
        cli();                                                                                     \
        if (condition) __asm__ volatile("sei\n\tsleep" ::: "memory");                              \
        sei();                                                                                     \
    } while (0)

#define SLEEP_WHILE(condition)                                                                     \
    do {                                                                                           \
        SLEEP_IF(condition);                                                                       \
    } while (condition)
