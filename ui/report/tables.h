/* The report's sections of words and numbers. */
#ifndef SLQ_REPORT_TABLES_H
#define SLQ_REPORT_TABLES_H

#include "report/page.h"

/* <tag>text</tag>, with the text escaped. */
void write_element(FILE *out, const char *tag, const char *text);

void write_summary(FILE *out, const report_subject *subject);
void write_requirements(FILE *out, const report_subject *subject);
void write_margins(FILE *out, const report_subject *subject);
void write_matrices(FILE *out, const slq_design_data *design);
void write_sweep_table(FILE *out, const report_subject *subject);

#endif
