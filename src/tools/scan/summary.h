/* The report of a finished scan, without its findings. */
#ifndef AFEKIT_TOOLS_SCAN_SUMMARY_H
#define AFEKIT_TOOLS_SCAN_SUMMARY_H

#include "format/image/image.h"
#include "report/report.h"
#include "sim/scanner/scanner.h"

void afe_report_scan(afe_item *root, const afe_scanner *scanner, const afe_scanner_setup *setup,
                     const char *file_name, const afe_image_info *written);

#endif
