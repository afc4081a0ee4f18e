/* This has a file of its own, because the kernel's header clashes with <termios.h>. */
#include "tools/camera/baud.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

/* PowerPC has the rate in its plain struct. */
#ifndef TCGETS2
#define termios2 termios
#define TCGETS2 TCGETS
#define TCSETS2 TCSETS
#endif

bool afe_set_baud(int file, unsigned baud)
{
    struct termios2 settings;

    if (ioctl(file, TCGETS2, &settings) != 0)
        return false;
    settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CBAUD | CIBAUD)) | BOTHER;
    settings.c_ispeed = settings.c_ospeed = baud;
    return ioctl(file, TCSETS2, &settings) == 0;
}
