/* A front end's registers and channels, as reports name them. */
#ifndef AFEKIT_TOOLS_COMMON_REGISTER_TABLE_H
#define AFEKIT_TOOLS_COMMON_REGISTER_TABLE_H

#include "report/report.h"

#include <afekit/model.h>

/* Each register's address, name, value and meaning, under the key "registers". */
afe_item *afe_report_registers(afe_item *parent, const char *title, const afe_model *chip);

/* A colour, or "video" on a chip with one channel. */
const char *afe_channel_name(const afe_model *chip, unsigned channel);

/* "red", "green" or "blue". */
const char *afe_colour_name(unsigned channel);

#endif
