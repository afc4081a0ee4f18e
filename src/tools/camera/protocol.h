/* A connection's state, what each protocol supplies for it, and what the protocols share. */
#ifndef AFEKIT_TOOLS_CAMERA_PROTOCOL_H
#define AFEKIT_TOOLS_CAMERA_PROTOCOL_H

#include "catalog/catalog.h"
#include "tools/camera/port.h"
#include "tools/common/context.h"

#define AFE_MAX_LINE_SAMPLES ((size_t)1 << 18)
#define AFE_MAX_AVERAGE 4096U

/* What a camera is, as far as its protocol tells. */
typedef struct afe_camera_info {
    char sensor[32], chip[32]; /* empty if they are not known */
    size_t samples;
    afe_span shielded, lit;
    unsigned colours;
    unsigned bits; /* 0 if they are not known */
    bool light_lowers_codes;
    double exposure_s, shortest_exposure_s; /* 0 if they are not known */
    double readout_s;                       /* that a line takes beyond its exposure */
    unsigned most_averaged;                 /* by the board itself */
} afe_camera_info;

typedef struct afe_connection_setup {
    const char *protocol;   /* NULL for afekit's own */
    double timeout_s;       /* beyond the time that the work itself should take; 0 for the usual */
    size_t samples;         /* of a line of text; 0 to go by the first lines */
    unsigned bits;          /* for a protocol that does not tell; 0 for the usual */
    double master_clock_hz; /* of a Rossel board; 0 for the usual */
    int polarity; /* 1 if light raises the codes, -1 if it lowers them; 0 to go by the protocol */
    afe_context context;
} afe_connection_setup;

typedef struct afe_protocol afe_protocol;

typedef struct afe_connection {
    afe_connection_setup setup;
    const afe_protocol *protocol;
    afe_port *port;
    void *state; /* the protocol's own */

    afe_camera_info info;
    uint16_t *line;
    uint64_t lost_lines;
    unsigned board_average, host_average;
    uint32_t *sums;
    bool is_cancelled; /* the last failure was the caller's own wish */

    /* Bytes from the port that have not been used yet. */
    uint8_t input[1 << 16];
    size_t input_start, input_end;
    /* What has come since the last sound answer, for saying what is wrong. */
    uint64_t stray_bytes, stray_text_bytes;
} afe_connection;

struct afe_protocol {
    const char *name;
    size_t state_size; /* it starts zeroed */
    /* Fills in the connection's `info`. */
    bool (*greet)(afe_connection *c, afe_error *error);
    bool (*read_line)(afe_connection *c, uint64_t lines_wanted, afe_error *error);
    /* These may be NULL. */
    bool (*set_exposure)(afe_connection *c, double exposure_s, afe_error *error);
    bool (*set_average)(afe_connection *c, afe_error *error); /* to `board_average` */
    void (*stop)(afe_connection *c);
    void (*drop_waiting_lines)(afe_connection *c);
};

extern const afe_protocol afe_own_protocol, afe_rossel_protocol, afe_text_protocol;

typedef enum afe_arrival { AFE_ARRIVED, AFE_TIMED_OUT, AFE_BROKEN_OFF } afe_arrival;

/* Makes sure that there is input, unless the deadline comes first. Only AFE_BROKEN_OFF sets the
 * error. */
afe_arrival afe_await_input(afe_connection *c, double deadline_s, afe_error *error);

/* Throws away the bytes that have come so far. */
void afe_drop_input(afe_connection *c);

static inline double afe_now_s(const afe_connection *c)
{
    return c->port->now_s(c->port);
}

/* For a sound answer: what came before it no longer needs explaining. */
static inline void afe_forget_strays(afe_connection *c)
{
    c->stray_bytes = c->input_end - c->input_start;
    c->stray_text_bytes = 0;
}

/* The time that a line should take at most, without the timeout. */
double afe_line_time_s(const afe_connection *c, size_t byte_count);

/* Says why nothing sound has come, by what has. Returns false. */
bool afe_fail_to_answer(const afe_connection *c, afe_error *error);

#endif
