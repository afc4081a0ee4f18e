#include "sim/link/remote.h"

#include "driver/serial.h"

#include <stdlib.h>

/* A call over the side channel is one of these operations, then a frame, high byte first. */
enum { WRITE, WRITE_SHARED, READ };

/* The camera's controller has one kind of read, the AD9826's: 4 command bits, then 12 of reply. */
#define READ_FRAME AFE_FRAME_SHAPE(16, 12)

static void serve(void *context, uint8_t *call)
{
    const afe_bus *bus = ((afe_remote *)context)->far_bus;
    const uint16_t frame = (uint16_t)(call[1] << 8 | call[2]);
    uint16_t reply = 0;

    /* The simulated board's bus cannot fail. */
    if (call[0] == READ)
        (void)afe_serial_exchange(bus, frame, READ_FRAME, &reply);
    else
        (void)(call[0] == WRITE_SHARED ? afe_serial_write_shared(bus, frame)
                                       : afe_serial_write(bus, frame));
    call[1] = (uint8_t)(reply >> 8);
    call[2] = (uint8_t)reply;
}

/* A lost write is a finding and not a failure, so that the scan goes on to show its effect. */
static int transfer(void *context, uint16_t frame, uint16_t *reply)
{
    afe_remote *remote = context;
    uint8_t call[AFE_CALL_BYTES] = {remote->port_is_shared ? WRITE_SHARED : WRITE,
                                    (uint8_t)(frame >> 8), (uint8_t)frame};

    if (reply)
        call[0] = READ;
    const bool answered = afe_transport_call(&remote->transport, call, serve, remote);
    if (reply)
        *reply = (uint16_t)(call[1] << 8 | call[2]);
    return reply && !answered;
}

static int set_line(void *context, afe_line line, afe_level level)
{
    ((afe_remote *)context)->port_is_shared = line == AFE_LINE_ENABLE && level == AFE_HIGH;
    return 0;
}

/* Does nothing, because the camera's controller times the serial port. */
static void delay_ns(void *context, uint16_t duration_ns)
{
    (void)context;
    (void)duration_ns;
}

afe_remote *afe_remote_open(const afe_link_setup *setup, const afe_bus *far_bus, size_t max_codes,
                            afe_error *error)
{
    afe_remote *remote = calloc(1, sizeof *remote);

    if (remote) {
        remote->bus = (afe_bus){
            .context = remote, .set_line = set_line, .delay_ns = delay_ns, .transfer = transfer};
        remote->far_bus = far_bus;
        remote->bytes = calloc(max_codes, 4); /* two bytes a code, for each of sent and received */
    }
    if (!remote || !remote->bytes)
        afe_error_set(error, "out of memory");
    else if (afe_transport_open(&remote->transport, *setup, error) &&
             (afe_transport_can_call(&remote->transport) ||
              afe_fail(error,
                       "the front end is set through the link's mailbox, so the register map "
                       "needs all of its map_send and map_receive fields")))
        return remote;
    afe_remote_close(remote);
    return NULL;
}

void afe_remote_close(afe_remote *remote)
{
    if (!remote)
        return;
    afe_transport_close(&remote->transport);
    free(remote->bytes);
    free(remote);
}

void afe_remote_check_rate(afe_remote *remote, double codes_per_s)
{
    static const afe_rule too_slow = {
        "link-rate", AFE_SEVERITY_WARNING, "Mb/s",
        "the codes come faster than the link carries them",
        "Raise " AFE_ARG("pclk") ", or buffer each line and pause between lines."};

    afe_check_range(&remote->transport.link->findings, &too_slow, AFE_NO_TIME,
                    16 * codes_per_s / 1e6, 0, afe_transport_bits_per_s(&remote->transport) / 1e6);
}

void afe_remote_carry(afe_remote *remote, uint16_t *codes, size_t count, unsigned bits)
{
    uint8_t *sent = remote->bytes;
    uint8_t *received = remote->bytes + 2 * count;

    for (size_t i = 0; i < count; i++) {
        sent[2 * i] = (uint8_t)codes[i];
        sent[2 * i + 1] = (uint8_t)(codes[i] >> 8);
    }
    afe_transport_carry(&remote->transport, sent, received, 2 * count);
    for (size_t i = 0; i < count; i++)
        codes[i] =
            (uint16_t)((received[2 * i] | (unsigned)received[2 * i + 1] << 8) & ((1U << bits) - 1));
}
