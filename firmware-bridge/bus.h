/* Transfers on whichever bus is configured. While the lines are not engaged, writes do nothing and reads give FF. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint8_t kind;
    uint8_t width;
    /* In 3-cycle loops. */
    uint8_t setup_loops, pulse_loops, read_loops, recovery_loops, gap_loops;
    /* In cycles beyond the shortest that the strobe code can make. */
    uint8_t pulse_nops, read_nops;
    uint16_t bit_ticks;
    uint8_t parity;
} bus_settings;

extern bus_settings bus;

/* Takes the arguments of OP_CONFIGURE, and releases the lines if the bus changes. */
void bus_configure(const uint8_t *arguments);
void bus_write(bool is_data, const uint8_t *bytes, uint8_t count);
uint8_t bus_read(bool is_data);
/* The module's busy flag or BUSY line, now. */
bool bus_is_busy(void);
void bus_write_nibble(bool is_data, uint8_t nibble);
uint8_t bus_read_nibble(bool is_data);
