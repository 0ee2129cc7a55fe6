/* Models and designs in files. Include <sparselq.h>, not this file. */
#ifndef SPARSELQ_IO_H
#define SPARSELQ_IO_H

#include "design.h"

/* `name` is a YAML file, a .m script, a MAT-file or a .npz file; "-" for standard input; or a
 * bundled model. */
SLQ_API slq_code slq_model_load(const char *name, slq_model **model, slq_error *error);
/* `label` stands for the file in messages. */
SLQ_API slq_code slq_model_parse(const char *text, size_t length, const char *label,
                                 slq_model **model, slq_error *error);
/* `choices` are texts such as "A=Asys", which pick the variable for a key. What was taken and
 * what was assumed is in the model's notes. */
SLQ_API slq_code slq_model_import(const char *path, const char *const *choices, int choice_count,
                                  slq_model **model, slq_error *error);

/* A model's parameters, or the numbers that a script assigns once. NULL past the last. */
SLQ_API int slq_model_parameter_count(const slq_model *model);
SLQ_API const slq_parameter *slq_model_parameter(const slq_model *model, int index);
/* Evaluates the model again, with `settings` such as "m=0.2", "l=2*m" or "k={range: [1, 2]}". The
 * new model keeps what was changed since loading: its layout, weights, gamma, objective,
 * requirements and kind of controller. Its text has the new values. */
SLQ_API slq_code slq_model_with_parameters(const slq_model *model, const char *const *settings,
                                           int count, slq_model **changed, slq_error *error);

SLQ_API int slq_bundled_count(void);
SLQ_API const char *slq_bundled_name(int index);

SLQ_API slq_code slq_design_load(const char *path, slq_design **design, slq_error *error);
/* Reads a sweep, or a design as a sweep of one. Nothing is dropped, dominated or not. */
SLQ_API slq_code slq_sweep_load(const char *path, slq_sweep **sweep, slq_error *error);

typedef enum {
    SLQ_FORMAT_YAML,
    SLQ_FORMAT_C,
    SLQ_FORMAT_MATLAB,
    SLQ_FORMAT_PYTHON,
    SLQ_FORMAT_CSV,
    SLQ_FORMAT_DOT,
} slq_format;

/* "yaml", "c", "matlab" ...; NULL past the last. */
SLQ_API const char *slq_format_name(slq_format format);
/* With its dot, as in ".h". */
SLQ_API const char *slq_format_extension(slq_format format);

/* These return text for the caller to free(). A sweep has YAML and CSV only. */
SLQ_API slq_code slq_model_text(const slq_model *model, char **text, slq_error *error);
SLQ_API slq_code slq_design_text(const slq_design *design, slq_format format, char **text,
                                 slq_error *error);
SLQ_API slq_code slq_sweep_text(const slq_sweep *sweep, slq_format format, char **text,
                                slq_error *error);

typedef enum { SLQ_PRECISION_DOUBLE, SLQ_PRECISION_SINGLE } slq_precision;

/* Start from {0}, which is what slq_design_text uses. Both choices are for C alone. */
typedef struct {
    slq_precision precision;
    bool per_agent;  /* functions for each input group, which take only what that group reads */
    int reserved[8]; /* later options take their room from here */
} slq_export_options;

/* slq_design_text with options, which may be NULL. */
SLQ_API slq_code slq_design_export(const slq_design *design, slq_format format,
                                   const slq_export_options *options, char **text,
                                   slq_error *error);
/* False for a continuous controller with states or integrators: its code holds matrices only. */
SLQ_API bool slq_design_has_step(const slq_design *design);

/* Writes under a temporary name and renames, so that a failure leaves an older file whole. */
SLQ_API slq_code slq_write_file(const char *path, const char *text, slq_error *error);

#endif
