/* Where results go, and in which format. A path of NULL or "-" is standard output. */
#ifndef SLQ_CLI_OUTPUT_H
#define SLQ_CLI_OUTPUT_H

#include "cli/call.h"

/* Finds out before any work that -o and --trace can be written, and name no file that is read. */
exit_status output_check(const command_call *call);
/* --format, else the extension of -o. Leaves the format alone where neither names one. */
exit_status output_format(const command_call *call, slq_format *format);

exit_status output_write(const char *path, const char *text);
/* Writes and frees what a slq_*_text function made, or reports why it failed. */
exit_status output_deliver(const command_call *call, slq_code code, char *text,
                           const slq_error *error);
/* Reports a write to standard output that failed, at any time since the last call. */
exit_status output_flush(void);

/* Text that is gathered in memory, so that its file is written whole or not at all. */
typedef struct {
    FILE *stream;
    char *text;
    size_t length;
} text_draft;

exit_status draft_open(text_draft *draft);
exit_status draft_publish(text_draft *draft, const char *path);
/* Accepts a draft that is zeroed or published. */
void draft_discard(text_draft *draft);

/* A CSV field after its comma: full precision, and empty where the number does not apply. */
void print_csv_number(FILE *stream, double number);

#endif
