/*
 * Intersil ISL34341: one end of a 24-bit video link with a side channel.
 *
 * FROM THE DATASHEET: the I2C address, the supply order, reset, the STATUS pin, what can be set,
 * and the side channel's 224 bytes a frame.
 *
 * NOT FROM THE DATASHEET, which has no register map: every register address and bit, and how the
 * mailbox and remote transfers are worked. The caller supplies the addresses in a map, and there
 * is no default, so that no made-up address reaches a real chip. The sequences that use them,
 * described at afe_isl34341_field, are placeholders too: check them against the vendor's register
 * documentation. Register access by pointer and auto-increment is that of related parts.
 */
#ifndef AFEKIT_ISL34341_H
#define AFEKIT_ISL34341_H

#include <afekit/i2c.h>

#ifdef __cplusplus
extern "C" {
#endif

#define AFE_ISL34341_MAX_MESSAGE 224U

/* The 7-bit address for the pins I2CA[3:0]. The datasheet's 0x60 is the 8-bit form of 0x30. */
#define AFE_ISL34341_ADDRESS(straps) (0x30U | (straps))

/* The numbers never change. */
typedef enum afe_isl34341_field {
    /* Settings. */
    AFE_ISL34341_TXCN = 0, /* amplitude in the high nibble, pre-emphasis in the low */
    AFE_ISL34341_EQUALIZER = 1,
    AFE_ISL34341_TX_POWER_DOWN = 2,
    AFE_ISL34341_RX_POWER_DOWN = 3,
    AFE_ISL34341_PCLK_POLARITY = 4,
    AFE_ISL34341_RANDOMIZER = 5,
    AFE_ISL34341_SLOW_SLEW = 6,
    AFE_ISL34341_SIDE_CHANNEL = 7,

    /* Status. The far chip's comes with every frame. */
    AFE_ISL34341_LINK_UP = 8,
    AFE_ISL34341_REMOTE_HEARD = 9, /* 0 while the next one is out of date */
    AFE_ISL34341_REMOTE_LINK_UP = 10,

    /* The mailbox. A data field is a port: the register pointer stays on it. */
    AFE_ISL34341_SEND_DATA = 11,
    AFE_ISL34341_SEND_COUNT = 12, /* 0 empties the port; more sends, and reads back until gone */
    AFE_ISL34341_RECEIVE_DATA = 13,
    AFE_ISL34341_RECEIVE_COUNT = 14, /* writing 0 makes room for the next message */
    AFE_ISL34341_RECEIVE_LOST = 15,  /* until 0 is written */

    /* A transfer on the far side. */
    AFE_ISL34341_REMOTE_ADDRESS = 16,    /* writing it empties the port */
    AFE_ISL34341_REMOTE_DATA = 17,       /* takes the bytes to write, then gives those read */
    AFE_ISL34341_REMOTE_READ_COUNT = 18, /* writing it starts the transfer */
    AFE_ISL34341_REMOTE_RESULT = 19      /* 0 under way, 1 done, 2 not acknowledged, 3 stuck */
} afe_isl34341_field;

/* Room for fields to come. */
#define AFE_ISL34341_MAP_SIZE 32

/* Adjacent bits of a register, for each field. A mask of 0 makes it AFE_ERROR_UNSUPPORTED. */
typedef struct afe_isl34341_map {
    struct {
        uint8_t address;
        uint8_t mask;
    } fields[AFE_ISL34341_MAP_SIZE];
} afe_isl34341_map;

typedef enum afe_isl34341_pin {
    AFE_ISL34341_SUPPLY_3V3 = 0,
    AFE_ISL34341_SUPPLY_1V8 = 1,
    AFE_ISL34341_CLOCK = 2, /* enables the oscillator on PCLK_IN */
    AFE_ISL34341_RSTB = 3
} afe_isl34341_pin;

/* Filled in and owned by the caller. The driver keeps no state of its own. */
typedef struct afe_isl34341 {
    const afe_i2c_bus *bus;
    const afe_isl34341_map *map; /* NULL leaves only the pins and raw register access */
    uint8_t straps;              /* I2CA[3:0], 0 to 15 */

    /* Both get the bus's context, return 0 for success, and may be NULL. A pin that the board
     * does not control is a success too. */
    int (*set_pin)(void *context, afe_isl34341_pin pin, bool high);
    int (*get_status)(void *context, bool *high);

    void *reserved[2]; /* must be zero */
} afe_isl34341;

/* 3.3 V, then 1.8 V, 10 ms, the clock, and a reset. */
afe_status afe_isl34341_power_up(const afe_isl34341 *chip);

/* The same order backward. */
afe_status afe_isl34341_power_down(const afe_isl34341 *chip);

/* Pulses RSTB, waits for the PLL, and checks that the chip answers at its address. */
afe_status afe_isl34341_reset(const afe_isl34341 *chip);

/* Waits for the STATUS pin. On a serializer it is high only while the far side sends. */
afe_status afe_isl34341_wait_for_status(const afe_isl34341 *chip, uint16_t timeout_ms);

afe_status afe_isl34341_write_register(const afe_isl34341 *chip, uint8_t address, uint8_t value);
afe_status afe_isl34341_read_register(const afe_isl34341 *chip, uint8_t address, uint8_t *value);

/* A value that does not fit its field is AFE_ERROR_RANGE. */
afe_status afe_isl34341_set(const afe_isl34341 *chip, afe_isl34341_field field, uint8_t value);
afe_status afe_isl34341_get(const afe_isl34341 *chip, afe_isl34341_field field, uint8_t *value);

/* Queues 1 to 224 bytes for the next frame. AFE_ERROR_BUSY while the last message waits. */
afe_status afe_isl34341_send(const afe_isl34341 *chip, const uint8_t *bytes, size_t count);

/*
 * `count` is 0 if nothing has come. AFE_ERROR_LOST, once, after a message was damaged or not
 * collected in time, or the far chip has been reset; no such message is ever delivered. One that
 * does not fit stays where it is, with AFE_ERROR_RANGE.
 */
afe_status afe_isl34341_receive(const afe_isl34341 *chip, uint8_t *bytes, size_t capacity,
                                size_t *count);

/*
 * A transfer of up to 224 bytes each way with the far chip or, if that has MASTER high, with a
 * slave on its bus. It takes a frame each way, and the far bus's time at 100 kHz. The timeout
 * counts the pauses between polls, so it is the least that is waited. After AFE_ERROR_TIMEOUT the
 * transfer may or may not have taken place.
 */
afe_status afe_isl34341_remote_transfer(const afe_isl34341 *chip, const afe_i2c_message *message,
                                        uint16_t timeout_ms);

/* A field of the far chip, whose I2CA[3:0] are `straps`. The timeout is for each transfer. A far
 * chip that has been told to stop sending or listening can no longer answer, and needs a reset.
 */
afe_status afe_isl34341_set_remote(const afe_isl34341 *chip, uint8_t straps,
                                   afe_isl34341_field field, uint8_t value, uint16_t timeout_ms);
afe_status afe_isl34341_get_remote(const afe_isl34341 *chip, uint8_t straps,
                                   afe_isl34341_field field, uint8_t *value, uint16_t timeout_ms);

#ifdef __cplusplus
}
#endif
#endif
