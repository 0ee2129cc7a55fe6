/* Saves the focused panel as SVG, or its data as CSV. */
#ifndef SLQ_EXPLORER_PICTURES_H
#define SLQ_EXPLORER_PICTURES_H

#include "panels/keymap.h"

/* The action of the key, whose target is the explorer. It asks for the file's name. */
void pictures_save(const ui_event *event);

#endif
