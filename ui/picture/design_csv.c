#include "picture/markup.h"
#include "picture/picture.h"

void gain_write_csv(FILE *out, const slq_design_data *design)
{
    fputs("input", out);
    for (int j = 0; j < design->K.cols; j++) {
        fputc(',', out);
        csv_text(out, slq_layout_name(design->layout, SLQ_MEASUREMENTS, j));
    }
    for (int i = 0; i < design->K.rows; i++) {
        fputc('\n', out);
        csv_text(out, slq_layout_name(design->layout, SLQ_INPUTS, i));
        for (int j = 0; j < design->K.cols; j++)
            fprintf(out, ",%.17g", slq_entry(design->K, i, j));
    }
    fputc('\n', out);
}

void topology_write_csv(FILE *out, const slq_design_data *design, const plant_network *network,
                        slq_matrix norms)
{
    fputs("controller,reads,local,delay,price,norm\n", out);
    for (int row = 0; row < design->pattern.rows; row++)
        for (int col = 0; col < design->pattern.cols; col++) {
            if (!slq_reads(design->pattern, row, col))
                continue;
            csv_text(out, slq_layout_group_name(design->layout, SLQ_INPUTS, row));
            fputc(',', out);
            csv_text(out, slq_layout_group_name(design->layout, SLQ_MEASUREMENTS, col));
            fprintf(out, ",%d,%d,%.17g,%.17g\n", network_is_local(network, row, col),
                    slq_layout_delay(design->layout, row, col),
                    slq_layout_price(design->layout, row, col), slq_entry(norms, row, col));
        }
}
