package dev.engineruntime.spring.internal.watch;

import com.google.errorprone.annotations.concurrent.GuardedBy;

/** Follows Spring Boot's start of the application, which ends in two steps: started, and ready once its runners have returned. */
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
        // A slow listener of the refresh can make polls come first.
        ready = false;
        settled = false;
        awaitsRound = true;
    }

    synchronized void ready() {
        started = true;
        ready = true;
        awaitsRound = true;
    }

    /** A context that no {@code SpringApplication} has started gets neither event. */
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

    /** Whether this is the first round after a milestone. What it finds belongs to the application, not to one order or connection. */
    boolean isFoundingRound() {
        return foundingRound;
    }

    boolean isSettled() {
        return settled;
    }
}
