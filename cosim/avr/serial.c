/* Every UART writes to standard output. Standard input goes to the lowest one that listens. */
#include "avr/peripherals.h"

#include <poll.h>
#include <stdio.h>
#include <unistd.h>

/*
 * The program before us in a pipeline gets this long to write, once, so that `echo r | afekit-avr`
 * gives the same run every time. A pipe that stays silent cannot hang the run.
 */
#define FIRST_WAIT_MS 500

static void print_byte(avr_irq_t *irq, uint32_t byte, void *context)
{
    (void)irq;
    (void)context;
    putchar((int)byte);
}

static avr_uart_t *find_listener(avr_t *avr)
{
    avr_uart_t *found = NULL;

    for (avr_uart_t *uart = NULL; (uart = avr_next_peripheral(avr, uart, "uart"));) {
        if (avr_regbit_get(avr, uart->rxen) && (!found || uart->name < found->name))
            found = uart;
    }
    return found;
}

/* Takes what standard input has ready. Returns false at its end. */
static bool refill(serial_port *serial)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    const pid_t foreground = tcgetpgrp(STDIN_FILENO); /* 0 or less unless it is our terminal */
    const int wait_ms = serial->has_waited || foreground > 0 ? 0 : FIRST_WAIT_MS;

    fflush(stdout); /* the other end may be waiting for an answer */
    serial->has_waited = true;
    /* Reading the terminal would stop a job in the background. */
    if ((foreground > 0 && foreground != getpgrp()) || poll(&input, 1, wait_ms) <= 0)
        return true;

    const ssize_t count = read(STDIN_FILENO, serial->bytes, sizeof serial->bytes);
    serial->next = 0;
    serial->count = count > 0 ? (size_t)count : 0;
    return count > 0;
}

/* A byte sets out once the firmware has read the last, and simavr delivers it at the baud rate. */
static avr_cycle_count_t feed(avr_t *avr, avr_cycle_count_t when, void *context)
{
    serial_port *serial = context;
    avr_uart_t *uart = find_listener(avr);

    if (uart && serial->next == serial->count && !refill(serial))
        return 0;
    if (!uart || serial->next == serial->count)
        return when + avr->frequency / 1000 + 1;
    if (uart->input.read == uart->input.write)
        avr_raise_irq(uart->io.irq + UART_IRQ_INPUT, serial->bytes[serial->next++]);
    return when + uart->cycles_per_byte / 8 + 1;
}

void avr_serial_attach(serial_port *serial, avr_t *avr)
{
    for (avr_uart_t *uart = NULL; (uart = avr_next_peripheral(avr, uart, "uart"));) {
        uart->flags = 0; /* no echo of its own, and no sleeping in real time */
        avr_irq_register_notify(uart->io.irq + UART_IRQ_OUTPUT, print_byte, NULL);
    }
    avr_cycle_timer_register(avr, 1, feed, serial);
}
