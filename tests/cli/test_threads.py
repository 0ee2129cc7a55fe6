"""Threads start only with the build of OpenBLAS that is safe with them, and their locks hang nothing."""
import os
import resource
import unittest

import scipy.io
from harness import Case, needs, parse

# Answers for OpenBLAS which build it is, and reports each thread and what OpenMP was told.
SPY = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

int openblas_get_parallel(void) { return BUILD; }

int pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *with)
{
    fputs("thread\n", stderr);
    return ((__typeof__(pthread_create) *)dlsym(RTLD_NEXT, "pthread_create"))(thread, how, run, with);
}

__attribute__((destructor)) static void report(void)
{
    fprintf(stderr, "OpenMP %s\n", getenv("OMP_NUM_THREADS") ?: "unset");
}
"""
# Has another thread hold stdio's lock at the first fork.
LOCKED_FORK = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>

void _IO_list_lock(void), _IO_list_unlock(void);
static pthread_barrier_t both;

static void *hold(void *nothing)
{
    _IO_list_lock();
    pthread_barrier_wait(&both);
    pthread_barrier_wait(&both);
    _IO_list_unlock();
    return nothing;
}

pid_t _Fork(void)
{
    static int forks;
    pid_t (*real)(void) = dlsym(RTLD_NEXT, "_Fork");
    if (forks++)
        return real();
    pthread_t holder;
    pthread_barrier_init(&both, NULL, 2);
    pthread_create(&holder, NULL, hold, NULL);
    pthread_barrier_wait(&both);
    const pid_t child = real();
    if (child) {
        pthread_barrier_wait(&both);
        pthread_join(holder, NULL);
    }
    return child;
}
"""
SERIAL, PTHREAD, OPENMP = range(3)


@needs("cc")
@unittest.skipIf(os.environ["SPARSELQ_SANITIZED"], "a sanitizer must be the first library")
class Threads(Case):
    def preloading(self, source, *flags):
        self.execute("cc", "-shared", "-fPIC", "-pthread", *flags, self.write("first.c", source), "-o", "first.so", "-ldl")
        return os.environ | {"LD_PRELOAD": str(self.directory / "first.so")}

    def spied(self, build, threads=2):
        environment = self.preloading(SPY, f"-DBUILD={build}") | {"OMP_NUM_THREADS": "8"}
        if build == PTHREAD:  # the library behind the spy is that build
            environment["OPENBLAS_NUM_THREADS"] = "8"
        return self.call("solve", "pendula", "--threads", threads, env=environment).stderr.splitlines()

    def test_only_the_pthread_build_gets_threads(self):
        for build in (SERIAL, PTHREAD, OPENMP):
            with self.subTest(build):
                self.assertEqual("thread" in self.spied(build), build == PTHREAD)

    def test_the_openmp_build_loads_with_one_thread_or_is_refused(self):
        self.assertIn("OpenMP 1", self.spied(OPENMP))
        self.refused("--version", "needs 136 MB", env=self.preloading(SPY, f"-DBUILD={OPENMP}"),
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**8, 10**8)))

    def test_the_pthread_build_loads_with_one_thread(self):
        self.assertNotIn("thread", self.spied(PTHREAD, threads=1))

    def test_a_mat_file_is_read_although_another_thread_held_a_lock(self):
        scipy.io.savemat(self.directory / "plant.mat", {"A": -2.0, "B": 3.0})
        plain = self.call("import", "plant.mat", status=None)
        if "without libmatio" in plain.stderr:
            self.skipTest("built without libmatio")
        self.assertEqual(parse(self.call("import", "plant.mat", env=self.preloading(LOCKED_FORK)).stdout), parse(plain.stdout))
