/* How the screens word the library's terms and figures. */
#ifndef SLQ_PANELS_WORDS_H
#define SLQ_PANELS_WORDS_H

#include "draw/canvas.h"
#include "session/shared.h"

const char *status_word(slq_status status);
/* "the bound" or "the true cost". */
const char *cost_words(slq_objective objective);
ink status_ink(slq_status status);

/* Whether the stage was a warm start that ended without converging, which is no failure: the next
 * stage goes on from its last point. `next` may be NULL. */
bool hands_over(const slq_stage_record *record, const slq_stage *next);

phrase say_cost(double cost);
/* "2 blocks added, 1 dropped; cost +3.1 %." */
phrase say_difference(const shared_design *design, const shared_design *other);
/* "T 0.1 s · delay 1 · outputs", with the requirements; empty for a plain u = -K x without any. */
phrase say_controller_kind(const slq_model_data *plant);
/* What slq_design_warnings holds against it, a line each, with their remedies. */
phrase say_design_warnings(const shared_design *design);
phrase say_certificate(const slq_design_data *design);
/* A group's label in at most `width` columns; see draw/label.h. */
phrase say_group(view area, const slq_layout *layout, slq_axis axis, int group, int width);
/* "car2 reads car1". */
phrase say_link(const slq_layout *layout, int row, int col);

#endif
