/* What an engineer would hold against a design, from its figures and LQR's. A figure that is absent
 * is NaN, and so gives no warning. */
#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "linalg/matrix.h"
#include "result/figures.h"

static const struct {
    double phase_margin; /* in degrees; half of LQR's */
    double sensitivity;  /* the usual limit of a robust design, 6 dB */
    double slowdown;     /* of the slowest pole, beside LQR's */
    double deadbeat;     /* a pole this close to z = 0 is gone after one step */
    double damping;      /* below this, a mode rings for more than a dozen periods */
    double gain_ratio;   /* of the largest gain, beside LQR's */
} limits = {.phase_margin = 30.0,
            .sensitivity = 2.0,
            .slowdown = 10.0,
            .deadbeat = 0.01,
            .damping = 0.01,
            .gain_ratio = 100.0};

/* What the advice asks for. A peak of M leaves a phase margin of at least 2 asin(1 / (2 M)). */
static const struct {
    double sensitivity, damping, share_of_decay, times_rms;
} advised = {.sensitivity = 1.5, .damping = 0.05, .share_of_decay = 0.5, .times_rms = 2.0};

typedef struct {
    const slq_robustness *own, *lqr;
    double step;     /* 0 in continuous time */
    bool has_period; /* and so has LQR */
    bool has_outputs;
    slq_notes *notes;
    bool out_of_memory;
} design_review;

static void add(design_review *review, const slq_error *note)
{
    review->out_of_memory |= !notes_add(&review->notes, note);
}

/* Ends the cause with LQR's figure, and advises the requirement. */
static void warn(design_review *review, slq_error *note, const char *lqr_figure, bool lqr_is_weak,
                 const char *option, double value)
{
    if (lqr_figure)
        error_set(note, SLQ_OK, NULL,
                  lqr_is_weak ? "%s; LQR has the same weakness (%s)" : "%s; LQR's is %s",
                  note->cause, lqr_figure);
    if (lqr_is_weak && review->has_period)
        error_advise(note,
                     "The period or the weights are the cause: shorten it, change Q, R or N, or "
                     "require %s %.2g.",
                     option, value);
    else if (lqr_is_weak)
        error_advise(note, "The weights are the cause: change Q, R or N, or require %s %.2g.",
                     option, value);
    else
        error_advise(note, "Require %s %.2g, or allow more blocks%s.", option, value,
                     review->has_outputs ? " or a higher --order" : "");
    add(review, note);
}

typedef struct {
    char text[48];
} figure_text;

/* NULL where the figure is absent. */
static const char *show(figure_text *shown, double value, const char *unit)
{
    snprintf(shown->text, sizeof shown->text, "%.3g%s", value, unit);
    return isnan(value) ? NULL : isinf(value) ? "infinite" : shown->text;
}

/* 0 where it is absent. */
static double largest_rms(const slq_robustness *robustness)
{
    double largest = 0.0;
    for (int k = 0; robustness->input_rms.data && k < robustness->input_rms.rows; k++)
        largest = fmax(largest, AT(robustness->input_rms, k, 0));
    return largest;
}

/* No requirement limits K itself, so this advises one that the design does not meet already. */
static void warn_of_size(design_review *review, slq_error *note)
{
    const double rms = advised.times_rms * largest_rms(review->lqr);
    if (review->own->peak_sensitivity > advised.sensitivity) {
        warn(review, note, NULL, false, "--max-sensitivity", advised.sensitivity);
    } else if (rms > 0.0 && largest_rms(review->own) > rms) {
        warn(review, note, NULL, false, "--max-input-rms", rms);
    } else {
        error_advise(note,
                     "Allow more blocks: large gains stand in for the states that are not read.");
        add(review, note);
    }
}

static void review_floor(design_review *review)
{
    const slq_robustness *own = review->own, *lqr = review->lqr;
    slq_error note;
    if (own->rounded_decay_rate <= 0.0) {
        error_set(&note, SLQ_OK, NULL,
                  "the loop is unstable when K is rounded to single precision");
        if (lqr->rounded_decay_rate <= 0.0)
            warn(review, &note, "unstable too", true, "--max-sensitivity", advised.sensitivity);
        else
            warn_of_size(review, &note);
    }
    const double low = 1.0 - GAIN_ERROR, high = 1.0 + GAIN_ERROR;
    if (own->gain_margin_low >= low || own->gain_margin_high <= high) {
        error_set(&note, SLQ_OK, NULL,
                  "the loop is lost when the gain of one input is off by %.2g %%",
                  100.0 * fmin(1.0 - own->gain_margin_low, own->gain_margin_high - 1.0));
        const bool shared = lqr->gain_margin_low >= low || lqr->gain_margin_high <= high;
        warn(review, &note, shared ? "under 1 %" : NULL, shared, "--max-sensitivity",
             advised.sensitivity);
    }
}

static void review_margins(design_review *review)
{
    const slq_robustness *own = review->own, *lqr = review->lqr;
    figure_text shown;
    slq_error note;
    if (own->phase_margin < limits.phase_margin) {
        error_set(&note, SLQ_OK, NULL, "the phase margin is only %.3g degrees", own->phase_margin);
        warn(review, &note, show(&shown, lqr->phase_margin, " degrees"),
             lqr->phase_margin < limits.phase_margin, "--max-sensitivity", advised.sensitivity);
    }
    if (own->peak_sensitivity > limits.sensitivity) {
        error_set(&note, SLQ_OK, NULL,
                  "feedback amplifies some disturbances: the sensitivity peak is %.3g",
                  own->peak_sensitivity);
        warn(review, &note, show(&shown, lqr->peak_sensitivity, ""),
             lqr->peak_sensitivity > limits.sensitivity, "--max-sensitivity", advised.sensitivity);
    }
}

static void review_poles(design_review *review)
{
    const slq_robustness *own = review->own, *lqr = review->lqr;
    figure_text shown;
    slq_error note;
    /* A deadbeat LQR decays almost infinitely fast, which is no yardstick. */
    if (exp(-lqr->decay_rate * review->step) > limits.deadbeat &&
        own->decay_rate * limits.slowdown < lqr->decay_rate) {
        error_set(&note, SLQ_OK, NULL, "the slowest pole, at %.3g, is %.0f times slower than LQR's",
                  -own->decay_rate, lqr->decay_rate / own->decay_rate);
        warn(review, &note, NULL, false, "--min-decay", advised.share_of_decay * lqr->decay_rate);
    }
    if (own->damping < limits.damping) {
        error_set(&note, SLQ_OK, NULL, "a mode rings, with a damping of only %.3g", own->damping);
        const bool shared = lqr->damping < limits.damping;
        /* Ask for no more than LQR shows to be possible. */
        warn(review, &note, show(&shown, lqr->damping, ""), shared, "--min-damping",
             shared || lqr->damping < 2.0 * advised.damping ? limits.damping : advised.damping);
    }
}

static void review_gain(design_review *review, const slq_design_data *design)
{
    const slq_robustness *own = review->own, *lqr = review->lqr;
    slq_error note;
    if (design->K.data && matrix_norm(design->K) == 0.0 &&
        (design->order == 0 || matrix_norm(design->Bc) == 0.0)) {
        const bool shared = lqr->largest_gain == 0.0;
        error_set(&note, SLQ_OK,
                  shared ? "The weights are the cause: give the states more weight in Q."
                         : "Lower --gamma, ask for some --blocks, or require a --min-decay that "
                           "the plant lacks.",
                  "there is no feedback at all: K is zero%s",
                  shared ? ", and so is LQR's gain" : "");
        add(review, &note);
    } else if (design->feedback == SLQ_FEEDBACK_STATE && /* outputs are in other units */
               lqr->largest_gain > 0.0 &&
               own->largest_gain > limits.gain_ratio * lqr->largest_gain) {
        error_set(&note, SLQ_OK, NULL, "the largest gain, %.3g, is %.0f times LQR's",
                  own->largest_gain, own->largest_gain / lqr->largest_gain);
        warn_of_size(review, &note);
    }
}

slq_code slq_design_warnings(const slq_design *design, slq_notes **warnings, slq_error *error)
{
    if (!design || !warnings)
        return error_set(error, SLQ_ERROR_ARGUMENT, "See sparselq/design.h.",
                         "a design and a place for the warnings are needed");
    const slq_design_data *data = slq_design_get(design);
    design_review review = {.own = &data->robustness,
                            .lqr = &data->lqr_robustness,
                            .step = data->dt + data->period,
                            .has_period = data->period > 0.0,
                            .has_outputs = data->feedback == SLQ_FEEDBACK_OUTPUT};
    review_floor(&review);
    review_margins(&review);
    review_poles(&review);
    review_gain(&review, data);
    *warnings = review.out_of_memory ? NULL : review.notes;
    if (!review.out_of_memory)
        return SLQ_OK;
    slq_notes_destroy(review.notes);
    return error_no_memory(error);
}
