/* What the exports to programming languages share. */
#ifndef SLQ_CODE_H
#define SLQ_CODE_H

#include "io/write/writer.h"

/* The dt or the period; 0 in continuous time. */
double sample_time(const slq_design_data *data);
/* The longest delay of a block in use. */
int longest_delay_in_use(const slq_design_data *data);
/* Whether u depends on the past: through delays, controller states or integrators. */
bool has_memory(const slq_design_data *data);
/* What the exports call the measurements: x, or y under output feedback. */
char measurement_letter(const slq_design_data *data);

/* Quoted text on one line, which can end no comment, nor open one, in any of the languages. */
void put_comment_text(writer *out, const char *text);
/* The law, and where the gain comes from, with `mark` before each line. The user's text starts on
 * the third line, because Python reads an encoding from the first two. */
void put_provenance(writer *out, const char *mark, const slq_design_data *data);

typedef struct {
    const char *open, *close; /* of a row, with its indentation and its line end */
} row_syntax;

void put_gain_row(writer *out, slq_matrix gain, int row, row_syntax syntax);
void put_pattern_rows(writer *out, slq_pattern pattern, row_syntax syntax);

#endif
