/* A and B2 side by side, sorted by group and ruled between the groups. */
#ifndef SLQ_DIALOGS_PLANT_PICTURE_H
#define SLQ_DIALOGS_PLANT_PICTURE_H

#include "draw/canvas.h"

/* `cursor` is a state, or the number of states plus an input, or -1; clicks give the same. The
 * picture scrolls to it. */
void plant_picture_draw(view area, const slq_model_data *plant, int cursor);
/* The entries that are not zero, by name: of a state's row, or of an input's column. */
phrase plant_picture_say_entries(const slq_model_data *plant, int cursor, view area);

#endif
