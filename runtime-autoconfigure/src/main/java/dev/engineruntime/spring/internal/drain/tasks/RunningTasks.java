package dev.engineruntime.spring.internal.drain.tasks;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.settings.EngineProperties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Lets all executors' tasks end before the modules stop. It refuses none, so a module's stop can submit more. */
final class RunningTasks implements HostedParticipant, EngineAttachment {

    private final CountedExecutors executors;
    private final RequestGate gate;
    private final boolean alwaysCounts;
    private final Set<Thread> excused = ConcurrentHashMap.newKeySet();
    private volatile boolean needsMarking;

    RunningTasks(CountedExecutors executors, RequestGate gate, EngineKeys keys) {
        EngineProperties settings = keys.properties();
        this.executors = executors;
        this.gate = gate;
        // Adopted work may appear after the start, so settings that could adopt some are enough to count tasks.
        this.alwaysCounts = keys.taskTimeout() != null
                || !settings.adopt().kinds().isEmpty()
                || !settings.modules().isEmpty();
    }

    @Override
    public void attach(HostedEngine engine) {
        if (alwaysCounts || engine.hasModules() || engine.allowsDynamicModules()) {
            executors.countAll();
        }
    }

    @Override
    public String work() {
        return "tasks";
    }

    @Override
    public Kind kind() {
        return Kind.TASKS;
    }

    @Override
    public void refuse() {
        needsMarking = true;
    }

    @Override
    public int inFlight() {
        // Requests in flight may still hand work to a scheduler, so its runs are marked again until they have ended.
        if (needsMarking) {
            needsMarking = gate.requests() > 0;
            executors.counts().forEach(TaskCount::markRuns);
        }
        return executors.counts().stream()
                .mapToInt(tasks -> tasks.count(excused))
                .sum();
    }

    // Spring has stopped the schedulers by now, so the runs that are under way are the last ones to wait for.
    @Override
    public @Nullable String beforeModulesStop() {
        needsMarking = true;
        return null;
    }

    @Override
    public Runnable excuseCaller() {
        Thread caller = Thread.currentThread();
        excused.add(caller);
        return () -> excused.remove(caller);
    }
}
