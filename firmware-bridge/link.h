/* The session with the host: each batch runs exactly once, in order. */
#pragma once
#include <stdint.h>

/* Takes received bytes up to the end of one frame, acts on it, and gives how many it took. */
uint8_t link_take(const uint8_t *bytes, uint8_t count);
/* Notices a host that has gone silent or changed its rate. */
void link_watch(void);
