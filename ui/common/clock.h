/* The time, for intervals. */
#ifndef SLQ_COMMON_CLOCK_H
#define SLQ_COMMON_CLOCK_H

/* Seconds on a monotonic clock. */
double seconds_now(void);

#endif
