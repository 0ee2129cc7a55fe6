#include "cli/table.h"

#include <limits.h>

const command_entry command_table[COMMAND_COUNT] = {
    [COMMAND_EXPLORE] = {"explore", "[MODEL [DESIGN]]", 0, 2,
                         "the explorer; the word 'explore' may be left out",
                         "Opens the full-screen explorer on MODEL, or its model picker. DESIGN is "
                         "an exported design or sweep to reopen. Press ? there for the keys.",
                         "platoon"},
    [COMMAND_SOLVE] = {"solve", "MODEL", 1, 1, "one verified design",
                       "Finds a sparse gain for u = -K x, verifies it and writes it as YAML. Ask "
                       "by one of --gamma, --blocks, --max-loss and --pattern. "
                       "Ctrl-C or a time limit gives the best verified design so far.",
                       "solve platoon --max-loss 5 -o design.yaml"},
    [COMMAND_SWEEP] = {"sweep", "MODEL", 1, 1, "the best design for each block count",
                       "Finds the trade-off curve between blocks and true cost, and writes its "
                       "designs as YAML, or their figures as CSV.",
                       "sweep platoon --format csv"},
    [COMMAND_COMPARE] = {"compare", "MODEL", 1, 1, "several methods side by side",
                         "Runs each method by itself, without refinement or polish, and prints a "
                         "table, the patterns and the residuals.",
                         "compare example1 --method psgd-dr,l1 --gamma 0.5,50"},
    [COMMAND_CHECK] = {"check", "MODEL [DESIGN]", 1, 2, "diagnose a plant, or verify a design",
                       "Says whether the plant is stabilisable and detectable, its weights valid "
                       "and its relaxation feasible. With DESIGN, a design or a sweep, it "
                       "recomputes all that the file claims.",
                       "check platoon design.yaml"},
    [COMMAND_IMPORT] = {"import", "FILE.mat [KEY=VARIABLE...]", 1, INT_MAX,
                        "turn a MAT-file or a script into a model",
                        "Writes the plant in a MAT-file, .m script or .npz file as a YAML model, "
                        "and says what it took and "
                        "what it assumed. KEY=VARIABLE chooses the variable for a matrix.",
                        "import plant.mat A=Asys B2=Bu -o plant.yaml"},
    [COMMAND_EXPORT] = {"export", "DESIGN", 1, 1, "a design as C, MATLAB, Python, CSV or DOT",
                        "Converts a design, or a sweep to CSV; --blocks takes one design from a "
                        "sweep. A file that contradicts itself is refused. Only with --model can "
                        "its stability and costs be recomputed first.",
                        "export design.yaml --model platoon --format c -o gain.h"},
    [COMMAND_REPORT] = {"report", "MODEL DESIGN", 2, 2, "one HTML page for a design review",
                        "Verifies a design, and writes a self-contained page with its margins, "
                        "warnings, requirements and pictures. Of a sweep it shows the curve, and "
                        "the sparsest design within 5 % of LQR, or the one that --blocks takes.",
                        "report platoon design.yaml -o report.html"},
    [COMMAND_LESSON] = {"lesson", "[NAME]", 0, 1, "a guided lesson in the explorer",
                        "Opens a lesson by its name, number or file, or the list of lessons. "
                        "Where the output is not a terminal, it prints them instead.",
                        "lesson gamma"},
    [COMMAND_REPRODUCE] = {"reproduce", "[1|2]", 0, 1, "the paper's examples, beside its results",
                           "Repeats each run of Examples 1 and 2 of Feng, Li and Ni, or of one of "
                           "them, and prints every result beside the paper's.",
                           "reproduce 1"},
    [COMMAND_MODELS] = {"models", "[NAME]", 0, 1, "list the bundled models, or print one",
                        "Lists the bundled models. With NAME, writes that one as YAML, as a start "
                        "for your own.",
                        "models platoon -o mine.yaml"},
    [COMMAND_HELP] = {"help", "[COMMAND]", 0, 1, "this help, or one command's",
                      "Describes a command and its options.", "help solve"},
};

enum {
    EXPLORE = 1U << COMMAND_EXPLORE,
    SOLVE = 1U << COMMAND_SOLVE,
    SWEEP = 1U << COMMAND_SWEEP,
    COMPARE = 1U << COMMAND_COMPARE,
    CHECK = 1U << COMMAND_CHECK,
    IMPORT = 1U << COMMAND_IMPORT,
    EXPORT = 1U << COMMAND_EXPORT,
    REPORT = 1U << COMMAND_REPORT,
    LESSON = 1U << COMMAND_LESSON,
    MODELS = 1U << COMMAND_MODELS,
    ONE_DESIGN = EXPLORE | SOLVE,
    SEARCH = EXPLORE | SOLVE | SWEEP | COMPARE,
    BATCH = SOLVE | SWEEP | COMPARE,
    ALL = (1U << COMMAND_COUNT) - 1,
};

const option_entry option_table[OPTION_COUNT] = {
    [OPTION_GAMMA] = {"gamma", "G",
                      "the price of one block (default: the model's, else chosen from the plant's "
                      "scale)",
                      ONE_DESIGN | COMPARE | IMPORT, .heading = "What to find"},
    [OPTION_BLOCKS] = {"blocks", "N", "the least true cost with at most N blocks",
                       ONE_DESIGN | COMPARE | EXPORT | REPORT},
    [OPTION_MAX_LOSS] = {"max-loss", "PCT", "the fewest blocks within PCT % of LQR's cost",
                         ONE_DESIGN},
    [OPTION_PATTERN] = {"pattern", "PATTERN",
                        "the best gain on a given topology: full, diagonal, or block rows such as "
                        "10/01",
                        ONE_DESIGN},
    [OPTION_SET] = {"set", "NAME=VALUE", "replace a parameter's value; repeat it for several",
                    SEARCH | CHECK | IMPORT | EXPORT, .heading = "Parameters"},
    [OPTION_INPUTS] = {"inputs", "SIZES", "sizes of the input groups, such as 1,1; or one for all",
                       SEARCH | CHECK | IMPORT, .heading = "Partition, in place of the model's"},
    [OPTION_STATES] = {"states", "SIZES", "sizes of the state groups", SEARCH | CHECK | IMPORT},
    [OPTION_OUTPUTS] = {"outputs", "SIZES", "sizes of the output groups, for output feedback",
                        SEARCH | CHECK},
    [OPTION_PERIOD] = {"period", "T", "read the plant every T seconds, and hold u between",
                       SEARCH | CHECK, .heading = "Controller, in place of the model's"},
    [OPTION_DELAY] = {"delay", "N", "every link reads N samples late", SEARCH | CHECK},
    [OPTION_FEEDBACK] = {"feedback", "state|output",
                         "read all states, or only the model's outputs y = C2 x", SEARCH | CHECK},
    [OPTION_ORDER] = {"order", "N", "give each input group N controller states", SEARCH | CHECK},
    [OPTION_ALLOW_DRIFT] = {"allow-drift", NULL,
                            "let a mode that costs nothing drift, such as a common angle",
                            SEARCH | CHECK},
    [OPTION_MIN_DECAY] = {"min-decay", "RATE", "every pole decays at this rate or faster",
                          SEARCH | CHECK, .heading = "Requirements, each in place of the model's"},
    [OPTION_MIN_DAMPING] = {"min-damping", "ZETA", "every pole has this damping or more",
                            SEARCH | CHECK},
    [OPTION_MAX_SENSITIVITY] =
        {"max-sensitivity", "PEAK",
         "each input's sensitivity stays below this; 1.3 gives 45 degrees of phase margin",
         SEARCH | CHECK},
    [OPTION_MAX_INPUT_RMS] = {"max-input-rms", "RMS",
                              "each input's RMS stays below this; a list gives one for each",
                              SEARCH | CHECK},
    [OPTION_MAX_OUTAGE_LOSS] = {"max-outage-loss", "PCT",
                                "with any one link lost, the cost stays within PCT % of LQR's",
                                SEARCH | CHECK},
    [OPTION_OBJECTIVE] = {"objective", "bound|h2",
                          "minimise the relaxation's bound or the true H2 cost (default: the "
                          "model's, else h2 in the explorer and bound elsewhere)",
                          SEARCH, .heading = "How to search"},
    [OPTION_NO_RELAXATION] =
        {"no-relaxation", NULL,
         "run PSGD and DR on the true cost, not on the bound; implies --objective h2",
         ONE_DESIGN | SWEEP},
    [OPTION_METHOD] = {"method", "METHOD", "the method that proposes a topology (default: psgd-dr)",
                       SEARCH},
    [OPTION_ETA] = {"eta", "ETA", "the step size, such as 0.1 or 1/300", SEARCH},
    [OPTION_XI] = {"xi", "XI", "the relaxation of each step, between 0 and 2", SEARCH},
    [OPTION_START] = {"start", "zero|lqr|NUMBER", "the first iterate", SEARCH},
    [OPTION_MAX_ITER] = {"max-iter", "N", "the most iterations of the method", SEARCH},
    [OPTION_TOL] = {"tol", "TOL", "the residual at which the method has converged", SEARCH},
    [OPTION_WARM_GAMMA] = {"warm-gamma", "G", "gamma for the l1 part of l1-dr", SEARCH},
    [OPTION_NO_REFINE] = {"no-refine", NULL, "keep the topology that the method found", SEARCH},
    [OPTION_NO_POLISH] = {"no-polish", NULL, "keep the gain that the method found", SEARCH},
    [OPTION_REFINE] = {"refine", NULL, "compare: improve each method's topology", COMPARE},
    [OPTION_POLISH] = {"polish", NULL, "compare: minimise the true cost on each topology", COMPARE},
    [OPTION_CERTIFY] = {"certify", NULL,
                        "prove the topology optimal for the bound, or report the gap", ONE_DESIGN},
    [OPTION_TIME_LIMIT] = {"time-limit", "SECONDS", "stop then, with the best result so far",
                           SEARCH | CHECK},
    [OPTION_THREADS] = {"threads", "N", "the most threads to use (default: by the plant's size)",
                        SEARCH | CHECK},
    [OPTION_OUTPUT] = {"output", "FILE", "write to FILE in place of standard output",
                       BATCH | IMPORT | EXPORT | REPORT | MODELS, 'o', "Output"},
    [OPTION_FORMAT] = {"format", "FORMAT",
                       "yaml, c, matlab, python, csv or dot (default: by the extension of FILE)",
                       BATCH | EXPORT},
    [OPTION_MODEL] = {"model", "MODEL", "export: first verify the design against MODEL", EXPORT},
    [OPTION_PRECISION] = {"precision", "double|single",
                          "export: the type of C's numbers (default: double)", EXPORT},
    [OPTION_PER_AGENT] = {"per-agent", NULL,
                          "export: C functions for each agent, on the signals that it reads",
                          EXPORT},
    [OPTION_TRACE] = {"trace", "FILE.csv", "record every iteration", BATCH},
    [OPTION_QUIET] = {"quiet", NULL, "no progress or summary; warnings and errors remain",
                      BATCH | CHECK | IMPORT | EXPORT, 'q'},
    [OPTION_PRINT] = {"print", NULL, "lesson: print its text, or the list of lessons", LESSON,
                      .heading = "Explorer and lessons"},
    [OPTION_CHECK] = {"check", NULL, "lesson: run it, or all, and test what the text claims",
                      LESSON},
    [OPTION_NO_MOUSE] = {"no-mouse", NULL, "leave the mouse to the terminal, to select text",
                         EXPLORE | LESSON},
    [OPTION_HELP] = {"help", NULL, "show the help", ALL, 'h', "General"},
    [OPTION_VERSION] = {"version", NULL, "show the version", ALL, 'V'},
};

bool command_takes(command_id command, option_id option)
{
    return option_table[option].commands >> command & 1U;
}
