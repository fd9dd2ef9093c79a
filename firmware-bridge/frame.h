/* Frames on the wire: content, CRC-32, COBS, and a zero to end each. */
#pragma once
#include <stdint.h>

#include "protocol.h"

typedef enum { FRAME_IS_INCOMPLETE, FRAME_IS_GOOD, FRAME_IS_DAMAGED } frame_outcome;

/* The content of the last good frame, until more bytes are taken. Replies are built here too. */
extern uint8_t frame_content[LIMIT_FRAME_BYTES];
extern uint8_t frame_length;

/* Takes bytes up to the end of one frame, and leaves in *count how many it took. */
frame_outcome frame_take(const uint8_t *bytes, uint8_t *count);
/* Drops a frame that has begun. */
void frame_restart(void);
/* Sends the first `length` bytes of frame_content. */
void frame_send(uint8_t length);
