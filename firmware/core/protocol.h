/* The numbers of the camera's protocol. docs/protocol.md describes it. They never change. */
#ifndef AFEKIT_FIRMWARE_PROTOCOL_H
#define AFEKIT_FIRMWARE_PROTOCOL_H

#define AFE_PROTOCOL_VERSION 1

/* Framing, which is SLIP's (RFC 1055). */
enum {
    AFE_SLIP_END = 0xC0,
    AFE_SLIP_ESCAPE = 0xDB,
    AFE_SLIP_FOR_END = 0xDC,
    AFE_SLIP_FOR_ESCAPE = 0xDD
};

/* A packet is a version, a type and a tag, then its fields, and last a CRC-32 of all those. */
enum { AFE_PACKET_HEAD_BYTES = 3, AFE_PACKET_CRC_BYTES = 4 };

typedef enum afe_packet_type {
    AFE_PACKET_DESCRIBE = 1,
    AFE_PACKET_SEND_LINES = 2,
    AFE_PACKET_SET_EXPOSURE = 3,
    AFE_PACKET_SET_AVERAGE = 4,
    AFE_PACKET_SET_GAIN = 5,
    AFE_PACKET_SET_OFFSET = 6,
    AFE_PACKET_WRITE_REGISTER = 7,
    AFE_PACKET_SET_LIGHT = 8,
    AFE_PACKET_CALIBRATE = 9,

    AFE_PACKET_LINE = 0x40,
    AFE_PACKET_REPLY = 0x80 /* plus the command's type */
} afe_packet_type;

/* The count of lines that stands for a stream without end. */
#define AFE_ENDLESS_LINES 0xFFFFFFFFUL

/* The channel that stands for all of them. */
#define AFE_EVERY_CHANNEL 0xFF

/* The flags of a description. */
enum { AFE_LIGHT_LOWERS_CODES = 1, AFE_HAS_FRONT_END = 2, AFE_HAS_LIGHT_SWITCH = 4 };

typedef enum afe_camera_light {
    AFE_CAMERA_DARK = 0,
    AFE_CAMERA_WHITE = 1, /* the lamp on a white reference */
    AFE_CAMERA_SCENE = 2
} afe_camera_light;

#endif
