/*
 * An Uno in simavr, driven in lock step: its time passes only inside "run". See simavr.ts for the other end.
 *
 *   simavr-board FLASH.bin RESET_ADDRESS IS_FULL_FIXTURE
 *
 *   send HEX           queue bytes from the host
 *   baud RATE          the host's rate
 *   inputs HEX         16-bit levels for undriven lines, one after another at each change of the pins
 *   analog CHANNEL MV
 *   reset              as DTR or the button does
 *   run CYCLE          prints "pins CYCLE DRIVEN LEVELS" for each change, then "done CYCLE HEX"
 */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <simavr/avr_adc.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>

#define CPU_HZ 16000000
/* Twice the chip's: Debian's build of Optiboot runs 20 bytes past the end of a real flash. */
#define FLASH_BYTES 0x10000
/* The start-up time that the fuses of both boards select. */
#define START_CYCLES (CPU_HZ / 1000 * 65)
/* Two in the USART's buffer and one in its shifter. simavr itself would hold 63. */
#define HELD_BYTES 3

enum { PINB = 0x23, PINC = 0x26, PIND = 0x29, DDR = 1, PORT = 2, MCUSR = 0x54 };
enum { UCSR0A = 0xC0, UBRR0L = 0xC4, UBRR0H = 0xC5, U2X0 = 0x02, EXTRF = 0x02 };
enum { POWER_PIN = 0x04, DETECT_PIN = 0x08, POWER_LINE = 0x2000 };

static avr_t *avr;
static avr_uart_t *uart;
static bool is_full_fixture;
/* Our own clock, because it must go on through a reset. */
static uint64_t now, held_until;
static unsigned host_baud = 115200;

static uint8_t to_board[0x10000], to_host[512];
static uint16_t to_board_head, to_board_tail;
static size_t to_host_count;
static uint64_t next_byte_at, packet_ends_at;

static uint8_t inputs[2048];
static size_t input_count = 1, line_changes;
static unsigned driven, levels;

static unsigned board_baud(void) {
    const unsigned divisor = (avr->data[UBRR0H] << 8) + avr->data[UBRR0L] + 1;
    return CPU_HZ / divisor / (avr->data[UCSR0A] & U2X0 ? 8 : 16);
}

/* What a receiver at one rate makes of a byte sent at another, by sampling in the middle of its own bits. */
static uint8_t as_received(uint8_t byte, unsigned sent_baud, unsigned received_baud) {
    uint8_t seen = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        const unsigned slot = (unsigned)((bit + 1.5) * sent_baud / received_baud);
        if (slot > 8 || (slot > 0 && (byte >> (slot - 1) & 1))) seen |= 1 << bit;
    }
    return seen;
}

static void on_byte_sent(avr_irq_t *irq, uint32_t byte, void *unused) {
    (void)irq, (void)unused;
    to_host[to_host_count++] = as_received((uint8_t)byte, board_baud(), host_baud);
    packet_ends_at = now + 3 * uart->cycles_per_byte;
}

static avr_cycle_count_t wake(avr_t *chip, avr_cycle_count_t when, void *unused) {
    (void)chip, (void)when, (void)unused;
    return 0;
}

static void feed_usart(void) {
    static unsigned unread, last_cursor;
    if (to_board_head == to_board_tail || now < next_byte_at) return;
    const uint8_t byte = as_received(to_board[to_board_tail++], host_baud, board_baud());
    if (uart->input.read != last_cursor || uart->input.read == uart->input.write) unread = 0;
    last_cursor = uart->input.read;
    if (now >= held_until && unread++ < HELD_BYTES) avr_raise_irq(uart->io.irq + UART_IRQ_INPUT, byte);
    /* simavr takes 11 bits over a byte, so the host sends as if with two stop bits. */
    const uint64_t cycles = 11ULL * CPU_HZ / host_baud;
    next_byte_at = now + cycles;
    avr_cycle_timer_register(avr, cycles, wake, NULL);
}

static unsigned lines_in(int offset) {
    const uint8_t *data = avr->data + offset;
    return (data[PINB] & 0x1F) << 8 | (data[PIND] & 0xF0) | (data[PINC] & 0x0F);
}

static void watch_pins(void) {
    const unsigned power = avr->data[PIND + DDR] & avr->data[PIND + PORT] & POWER_PIN ? POWER_LINE : 0;
    const unsigned new_driven = lines_in(DDR), new_levels = lines_in(PORT) | power;
    if (new_driven != driven || new_levels != levels) {
        if (new_driven != driven || ((new_levels ^ levels) & ~POWER_LINE)) line_changes++;
        driven = new_driven;
        levels = new_levels;
        printf("pins %" PRIu64 " %u %u\n", now, driven, levels);
    }
    /* simavr shows these bits of an input register wherever the pin is not an output. */
    const uint8_t *presented = inputs + 2 * (line_changes % input_count);
    avr->data[PINB] = presented[1] & 0x1F;
    avr->data[PINC] = presented[0] & 0x0F;
    avr->data[PIND] = (presented[0] & 0xF0) | (is_full_fixture ? 0 : DETECT_PIN);
}

static void step(void) {
    feed_usart();
    if (now < held_until) {
        now += 16;
        return;
    }
    const avr_cycle_count_t before = avr->cycle;
    const int state = avr_run(avr);
    if (state == cpu_Crashed || state == cpu_Done) {
        fprintf(stderr, "The chip stopped at 0x%04x.\n", avr->pc);
        exit(1);
    }
    if (avr->cycle > before) now += avr->cycle - before;
    watch_pins();
}

static void run(uint64_t until) {
    while (now < until && to_host_count < sizeof to_host && !(to_host_count && now >= packet_ends_at)) step();
    printf("done %" PRIu64 " ", now);
    for (size_t i = 0; i < to_host_count; i++) printf("%02x", to_host[i]);
    to_host_count = 0;
    printf("\n");
    fflush(stdout);
}

static void reset(void) {
    avr_reset(avr);
    avr->data[MCUSR] = EXTRF;
    held_until = now + START_CYCLES;
}

static void skip_sleep(avr_t *chip, avr_cycle_count_t cycles) { (void)chip, (void)cycles; }

static void log_errors(avr_t *chip, const int level, const char *format, va_list arguments) {
    (void)chip;
    if (level <= LOG_ERROR) vfprintf(stderr, format, arguments);
}

static void make_chip(const char *flash_path, unsigned reset_address) {
    avr_global_logger_set(log_errors);
    avr = avr_make_mcu_by_name("atmega328p");
    avr->flashend = FLASH_BYTES - 1;
    avr_init(avr);
    avr->frequency = CPU_HZ;
    avr->vcc = avr->avcc = 5000;
    avr->sleep = skip_sleep;
    avr->pc = avr->reset_pc = reset_address;

    FILE *file = fopen(flash_path, "rb");
    if (!file || fread(avr->flash, 1, FLASH_BYTES, file) == 0) exit(1);
    fclose(file);

    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (strcmp(io->kind, "uart") == 0) uart = (avr_uart_t *)io;
    }
    /* Neither print what is sent, nor sleep in real time while a bootloader polls. */
    uart->flags = 0;
    avr_irq_register_notify(uart->io.irq + UART_IRQ_OUTPUT, on_byte_sent, NULL);
}

static size_t from_hex(const char *text, uint8_t *bytes, size_t room) {
    size_t count = 0;
    while (count < room && sscanf(text + 2 * count, "%2hhx", bytes + count) == 1) count++;
    return count;
}

int main(int count, char **arguments) {
    if (count != 4) return 2;
    make_chip(arguments[1], (unsigned)atoi(arguments[2]));
    is_full_fixture = atoi(arguments[3]);

    static char line[8192];
    while (fgets(line, sizeof line, stdin)) {
        uint64_t until;
        unsigned channel, millivolts;
        if (strncmp(line, "send ", 5) == 0) {
            uint8_t bytes[sizeof line / 2];
            const size_t length = from_hex(line + 5, bytes, sizeof bytes);
            for (size_t i = 0; i < length; i++) to_board[to_board_head++] = bytes[i];
        } else if (strncmp(line, "inputs ", 7) == 0) {
            input_count = from_hex(line + 7, inputs, sizeof inputs) / 2;
        } else if (sscanf(line, "analog %u %u", &channel, &millivolts) == 2) {
            avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + channel), millivolts);
        } else if (strcmp(line, "reset\n") == 0) {
            reset();
        } else if (sscanf(line, "run %" SCNu64, &until) == 1) {
            run(until);
        } else if (sscanf(line, "baud %u", &host_baud) != 1) {
            fprintf(stderr, "Unknown command: %s", line);
            return 2;
        }
    }
    return 0;
}
