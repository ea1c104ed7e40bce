package dev.engineruntime.internal.run;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.Topology;
import dev.engineruntime.internal.report.Board;
import dev.engineruntime.internal.report.Journal;
import dev.engineruntime.internal.text.Text;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What every deciding part of one runtime shares. */
public record Kernel(
        EngineSettings settings,
        EngineClock clock,
        DecisionLoop loop,
        Workers workers,
        HookObserver observer,
        Topology topology,
        RuntimeFacts facts,
        Board board,
        Journal journal) {

    private static final int ROOM_TO_DECIDE = 256 * 1024;
    private static final long RETRY_NANOS = 100_000_000;

    // Looking a class up takes memory too, so those that the wait needs are looked up now.
    static {
        Objects.requireNonNull(OutOfMemoryError.class);
        LockSupport.parkNanos(0);
    }

    /** Runs user code, and then a decision with the cause of its failure, if it failed. */
    public Job call(Slot slot, String name, Job.Body body, Outcome outcome) {
        return call(slot, name, false, body, outcome);
    }

    Job call(Slot slot, String name, boolean owed, Job.Body body, Outcome outcome) {
        ModuleSettings own = slot.settings();
        Job job = new Job(
                "engine-" + Text.oneLine(slot.id + "-" + name),
                owed,
                body,
                (ended, thrown) -> report(ended, thrown, own, outcome));
        workers.run(job);
        return job;
    }

    // An end that went unreported would leave a dead module RUNNING, so this waits for a full heap to ease.
    private void report(Job job, @Nullable Throwable thrown, ModuleSettings own, Outcome outcome) {
        while (true) {
            try {
                if (thrown instanceof OutOfMemoryError) {
                    ByteBuffer.allocate(ROOM_TO_DECIDE).clear();
                }
                Cause cause = thrown == null ? null : Cause.of(thrown, own);
                loop.post(() -> outcome.decide(job, cause));
                return;
            } catch (OutOfMemoryError stillFull) {
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
    }

    /** Wraps a hook in an observation. */
    public Job.Body observed(Slot slot, String hook, Job.Body body) {
        ModuleDefinition definition = slot.role.definition;
        return () -> {
            HookObserver.Span span = observer.begin(hook, definition.kind(), definition.id(), slot.id, true);
            try {
                body.run();
            } catch (Throwable thrown) {
                span.end(thrown);
                throw thrown;
            }
            span.end(null);
        };
    }

    public Duration since(long began) {
        return Duration.ofNanos(loop.now() - began);
    }

    /** The decision that follows a call. */
    @FunctionalInterface
    public interface Outcome {

        void decide(Job job, @Nullable Cause cause);
    }
}
