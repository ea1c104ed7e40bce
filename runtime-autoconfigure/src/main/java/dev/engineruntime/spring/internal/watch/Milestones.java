package dev.engineruntime.spring.internal.watch;

import com.google.errorprone.annotations.concurrent.GuardedBy;

/** Tracks Boot's started and ready events, so that the watch can make a round right after each. */
final class Milestones {

    @GuardedBy("this")
    private boolean started;

    @GuardedBy("this")
    private boolean ready;

    @GuardedBy("this")
    private int polls;

    /** How many milestones have been reached. */
    @GuardedBy("this")
    private int reached;

    /** How many had been reached when the last finished sample of the threads began. */
    @GuardedBy("this")
    private int sampled;

    /** How many the searches for work have caught up with. */
    @GuardedBy("this")
    private int searched;

    synchronized void started() {
        started = true;
        // A slow listener of the refresh can make polls come first.
        ready = false;
        reached++;
    }

    synchronized void ready() {
        started = true;
        ready = true;
        reached++;
    }

    /** A context that no {@code SpringApplication} has started gets neither event. */
    synchronized void polled() {
        if (!started && ++polls > 1) {
            ready();
        }
    }

    synchronized int reached() {
        return reached;
    }

    synchronized void sampledAfter(int milestone) {
        sampled = milestone;
    }

    synchronized void searchesBegin() {
        searched = sampled;
    }

    synchronized int searched() {
        return searched;
    }

    synchronized boolean awaitsRound() {
        return searched != reached;
    }

    synchronized boolean isSettled() {
        return ready && searched == reached;
    }
}
