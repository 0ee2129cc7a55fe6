/* Pictures as SVG, and their data as CSV. An SVG stands by itself, and can be put in a page as is.
 */
#ifndef SLQ_PICTURE_PICTURE_H
#define SLQ_PICTURE_PICTURE_H

#include "draw/figure.h"
#include "network/network.h"

#include <stdio.h>

void figure_write_svg(FILE *out, const plot_figure *figure);
/* A row for each point. */
void figure_write_csv(FILE *out, const plot_figure *figure);

/* `norms` has the norm of each block. */
void gain_write_svg(FILE *out, const slq_design_data *design, slq_matrix norms);
/* The entries of K, under their names. */
void gain_write_csv(FILE *out, const slq_design_data *design);

/* The network is that of the design's layout. False where memory ran out. */
bool topology_write_svg(FILE *out, const slq_design_data *design, const plant_network *network);
/* A row for each block in use. */
void topology_write_csv(FILE *out, const slq_design_data *design, const plant_network *network,
                        slq_matrix norms);

#endif
