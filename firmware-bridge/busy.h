/* Bounded waits for a busy module, and a record of how they went. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    /* From the end of a write or a data read to the last moment at which the module was seen busy. */
    uint16_t longest_ticks;
    /* BUSY_ flags. */
    uint8_t flags;
} busy_report;

/* Every whole transfer waits for the module first. */
extern bool busy_is_polled;

void busy_begin_batch(void);
void busy_note_transfer(void);
void busy_note_seen(void);
void busy_wait(void);
/* Gives the record and starts a new one. */
busy_report busy_take_report(void);
