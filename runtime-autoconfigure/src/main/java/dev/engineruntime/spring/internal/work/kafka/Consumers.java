package dev.engineruntime.spring.internal.work.kafka;

import dev.engineruntime.spring.internal.watch.RunLog;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.MessageListenerContainer;

/** The latest consumers of one container. It must not refer to the container, which could then never be collected. */
final class Consumers {

    private final long serial;
    private final RunLog runs = new RunLog();
    private final Map<String, ConsumerThread> byChild = new ConcurrentSkipListMap<>();
    private volatile boolean stoppedByEngine;
    private volatile boolean resultsEndRuns;

    Consumers(long serial) {
        this.serial = serial;
    }

    /** Higher for a container that was first seen later. */
    long serial() {
        return serial;
    }

    RunLog runs() {
        return runs;
    }

    /** A child keeps its name from start to start, so each consumer replaces the one before it. */
    ConsumerThread starting(MessageListenerContainer child) {
        ConsumerThread consumer = new ConsumerThread(this, child);
        byChild.put(String.valueOf(child.getListenerId()), consumer);
        if (child.isRunning()) {
            stoppedByEngine = false;
        }
        return consumer;
    }

    @Nullable
    ConsumerThread of(String child) {
        return byChild.get(child);
    }

    Collection<ConsumerThread> all() {
        return byChild.values();
    }

    /** Whether the handler returns a future, whose end is recorded in place of the handler's return. */
    boolean resultsEndRuns() {
        return resultsEndRuns;
    }

    void setResultsEndRuns(boolean value) {
        resultsEndRuns = value;
    }

    void forgetEnded() {
        byChild.values().removeIf(ConsumerThread::hasEnded);
    }

    /** A container that died still reports an abnormal stop after a normal one, so the engine's stop is noted here. */
    boolean isStoppedByEngine() {
        return stoppedByEngine;
    }

    void setStoppedByEngine(boolean value) {
        stoppedByEngine = value;
    }
}
