package dev.engineruntime.spring.internal.watch;

import com.google.errorprone.annotations.concurrent.GuardedBy;

/** Tracks Boot's started and ready events, so that the watch can make a round right after each. */
final class Milestones {

    @GuardedBy("this")
    private boolean started;

    @GuardedBy("this")
    private boolean ready;

    @GuardedBy("this")
    private boolean awaitsRound;

    @GuardedBy("this")
    private int polls;

    private volatile boolean foundingRound;
    private volatile boolean settled;

    synchronized void started() {
        started = true;
        // A slow refresh listener may have let polled() assume already that the application is ready.
        ready = false;
        settled = false;
        awaitsRound = true;
    }

    synchronized void ready() {
        started = true;
        ready = true;
        awaitsRound = true;
    }

    /** Assumes at the second poll that it is ready: without a {@code SpringApplication}, neither event comes. */
    synchronized void polled() {
        if (!started && ++polls > 1) {
            ready();
        }
    }

    synchronized boolean awaitsRound() {
        return awaitsRound;
    }

    /** Returns whether the application has started. */
    synchronized boolean roundBegins() {
        foundingRound = awaitsRound;
        awaitsRound = false;
        settled = ready;
        return started;
    }

    /** Whether this is the first round after either event. What it finds is taken for permanent, not short-lived. */
    boolean isFoundingRound() {
        return foundingRound;
    }

    boolean isSettled() {
        return settled;
    }
}
