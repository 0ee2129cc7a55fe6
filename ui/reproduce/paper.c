#include "reproduce/paper.h"

static const paper_gain K1 = {.K = {{1.000, 0.967, 0}, {0, 0, 0.573}},
                              .J = 2.792,
                              .W = {{1.024, -1.126, 0, -0.061, 0},
                                    {-1.126, 2.587, 0, 1.366, 0},
                                    {0, 0, 1.670, 0, 0.924},
                                    {-0.061, 1.366, 0, 1.256, 0},
                                    {0, 0, 0.924, 0, 0.511}}};
static const paper_gain K2 = {.K = {{0.949, 0.805, 0}, {0.315, 0.448, 0.429}},
                              .J = 2.410,
                              .W = {{0.889, -1.093, 0, -0.037, -0.208},
                                    {-1.093, 2.653, 0, 1.100, 0.842},
                                    {0, 0, 1.953, 0, 0.837},
                                    {-0.037, 1.100, 0, 0.851, 0.481},
                                    {-0.208, 0.842, 0.837, 0.481, 0.670}}};
static const paper_gain K3 = {.K = {{32.934, 77.077, 0}, {0, 0, 1.354}}, .J = 6.346};
static const paper_gain K4 = {.K = {{1.000, 2.619, 0}, {0, 0, 1.600}}, .J = 7.307};
static const paper_gain K5 = {.K = {{1.000, 3.817, 0}, {0, 0, 1.765}}, .J = 12.310};
static const paper_gain K6 = {.K = {{0.150, 0.402, 0}}, .J = 17.064, .meaning = J_IS_TRUE_COST};
static const paper_gain K7 = {.K = {{0.226, 0.326, 0}}, .J = 18.300, .meaning = J_IS_TRUE_COST};
static const paper_gain K8 = {.K = {{1.393, 1.635, 0}, {0, 0, 0.925}}, .J = 3.346};
static const paper_gain K9 = {.K = {{1.219, 1.188, 0}, {0.194, 0.350, 0.919}}, .J = 3.576};

static const paper_summary large_run = {.iteration = 100, .order = 1e-3, .zero_percent = 70};

#define ADMM "example1 --method admm --gamma 10 "
#define BAD_START ADMM "--start 50 --xi 0.5 "

const paper_result paper_results[] = {
    {"W1* and K1*: ADMM from zero", ADMM "--start zero --xi 1 --eta 1/30", "gamma", .example = 1,
     .ending = ENDING_CONVERGES, .gain = &K1},
    {"W2* and K2*: ADMM from 4, as stated", ADMM "--start 4 --xi 1 --eta 1/30", "gamma",
     .example = 1, .ending = ENDING_CONVERGES, .gain = &K2},
    {"W2* and K2*: ADMM from 4, with the xi of the later runs",
     ADMM "--start 4 --xi 0.5 --eta 1/30 --max-iter 10000", "gamma, xi, max-iter", .example = 1,
     .ending = ENDING_CONVERGES, .gain = &K2},
    {"The bad start, eta = 0.1", BAD_START "--eta 0.1 --max-iter 3000", "gamma, max-iter",
     .example = 1, .ending = ENDING_OSCILLATES},
    {"The bad start, eta = 0.01", BAD_START "--eta 0.01 --max-iter 100000", "gamma, max-iter",
     .example = 1, .ending = ENDING_OSCILLATES},
    {"The bad start, eta = 1/300", BAD_START "--eta 1/300 --max-iter 100000", "gamma, max-iter",
     .example = 1, .ending = ENDING_CONVERGES},
    {"K3*: the bad start, eta = 1/30", BAD_START "--eta 1/30 --max-iter 10000", "gamma, max-iter",
     .example = 1, .ending = ENDING_OSCILLATES, .gain = &K3},
    {"W2* again: the bad start, after PSGD",
     "example1 --method psgd-dr --gamma 10 --start 50 --xi 0.5 --eta 0.01 --max-iter 10000",
     "gamma, xi, eta, max-iter", .example = 1, .ending = ENDING_CONVERGES, .gain = &K2},
    {"W1* again: the mixed-integer SDP", "example1 --method misdp --gamma 10", .example = 1,
     .gain = &K1},
    {"W2* again: the mixed-integer SDP", "example1 --method misdp --gamma 0.1", .example = 1,
     .gain = &K2},
    {"K4*: the l1 relaxation", "example1 --method l1 --gamma 50", .example = 1, .gain = &K4},
    {"K5*: the l1 relaxation", "example1 --method l1 --gamma 200", .example = 1, .gain = &K5},
    /* The bound is <R, W> of the matrix that the paper prints. */
    {"Winit*: the l1 relaxation from the bad start", "example1 --method l1 --gamma 50 --start 50",
     "gamma", .example = 1, .bound = 4.759 + 1.410 + 1.165},
    {"W1* again: DR after l1",
     "example1 --method l1-dr --gamma 10 --warm-gamma 50 --start 50 --xi 1 --eta 1/30",
     "gamma, warm-gamma", .example = 1, .ending = ENDING_CONVERGES, .gain = &K1},
    {"K6*: LQRSP", "example1 --method lqrsp --gamma 200 --start lqr", "start", .example = 1,
     .gain = &K6},
    {"K7*: structured policy iteration", "example1 --method spi --gamma 200 --start lqr", "start",
     .example = 1, .gain = &K7},
    {"K8*: PALM from zero", "example1 --method palm --gamma 10 --start zero",
     "gamma, and the automatic steps", .example = 1, .gain = &K8},
    {"K9*: PALM from 50", "example1 --method palm --gamma 10 --start 50",
     "gamma, and the automatic steps", .example = 1, .gain = &K9},
    {"Example 2: ADMM on 60 states",
     "example2 --method admm --gamma 0.003 --start zero --xi 0.5 --eta 0.02 --max-iter 150",
     "gamma", .example = 2, .summary = &large_run},
    {0},
};
