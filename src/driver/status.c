#include <afekit/status.h>

const char *afe_status_text(afe_status status)
{
    switch (status) {
    case AFE_OK:
        return "success";
    case AFE_ERROR_ARGUMENT:
        return "invalid argument";
    case AFE_ERROR_RANGE:
        return "value out of range";
    case AFE_ERROR_UNSUPPORTED:
        return "not supported";
    case AFE_ERROR_CONFLICT:
        return "no such mode";
    case AFE_ERROR_BUS:
        return "bus failure";
    case AFE_ERROR_READBACK:
        return "a register reads back wrong";
    case AFE_ERROR_NO_DATA:
        return "no data";
    case AFE_ERROR_TOO_DIM:
        return "lamp too dim";
    case AFE_ERROR_SATURATED:
        return "saturated at the lowest gain";
    case AFE_ERROR_BLACK_LEVEL:
        return "black level beyond the offset range";
    case AFE_ERROR_UNSTABLE:
        return "levels keep changing";
    case AFE_ERROR_NACK:
        return "not acknowledged";
    case AFE_ERROR_TIMEOUT:
        return "timed out";
    case AFE_ERROR_STUCK:
        return "bus stuck low";
    case AFE_ERROR_BUSY:
        return "busy";
    case AFE_ERROR_LOST:
        return "a message was lost";
    }
    return "unknown status";
}
