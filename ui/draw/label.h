/* Names cut to a width. What goes is the part that a name shares with the others of its axis, so
 * that T_office_a and T_office_b become T_of…a and T_of…b. A name that cannot be told from the
 * others in so few columns gives way to its number. */
#ifndef SLQ_DRAW_LABEL_H
#define SLQ_DRAW_LABEL_H

#include "text/phrase.h"

phrase label_of_group(const slq_layout *layout, slq_axis axis, int group, int width, bool ascii);
phrase label_of_entry(const slq_layout *layout, slq_axis axis, int entry, int width, bool ascii);

#endif
