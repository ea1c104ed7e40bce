package dev.engineruntime.internal.activation;

import dev.engineruntime.EngineClock;
import dev.engineruntime.internal.config.EngineSettings;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.loop.JobQueue;
import dev.engineruntime.internal.loop.Workers;
import dev.engineruntime.internal.model.OwedCleanUps;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.model.Topology;
import dev.engineruntime.internal.model.UnpublishedChanges;
import dev.engineruntime.internal.report.Journal;
import dev.engineruntime.internal.report.SnapshotPublisher;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;

/** The state and services that all of one runtime's decisions share. */
public record Kernel(
        EngineSettings settings,
        EngineClock clock,
        DecisionLoop loop,
        JobQueue jobs,
        HookObserver observer,
        UnpublishedChanges changes,
        Topology topology,
        RuntimeFacts facts,
        OwedCleanUps owedCleanUps,
        SnapshotPublisher snapshots,
        Journal journal) {

    public static Kernel of(
            EngineSettings settings, EngineClock clock, DecisionLoop loop, Workers workers, HookObserver observer) {
        JobQueue jobs = new JobQueue(workers);
        UnpublishedChanges changes = new UnpublishedChanges();
        RuntimeFacts facts = new RuntimeFacts(changes);
        return new Kernel(
                settings,
                clock,
                loop,
                jobs,
                observer,
                changes,
                new Topology(settings, changes),
                facts,
                new OwedCleanUps(),
                new SnapshotPublisher(facts, settings.policy(), changes),
                new Journal(loop, jobs, settings.storyCapacity()));
    }

    /** Asks for a call of a module's code, and for a decision once that has ended. */
    public Job call(Slot slot, Job.Kind kind, String name, Job.Body body, CallResult.Handler handler) {
        String thread = "engine-" + Text.oneLine(slot.id() + "-" + name);
        return jobs.add(new Job(kind, thread, slot.id(), body, new CallResult(loop, slot.settings(), handler)));
    }

    /** Wraps a hook in an observation. */
    public Job.Body observed(Slot slot, String hook, Job.Body body) {
        return () -> {
            HookObserver.Span span =
                    observer.begin(hook, slot.kind(), slot.role().id(), slot.id(), true);
            try {
                body.run();
            } catch (Throwable thrown) {
                span.end(thrown);
                throw thrown;
            }
            span.end(null);
        };
    }

    /** Ends a decision: publishes its snapshot and events. */
    public void publish() {
        snapshots.publish();
        journal.publish();
        jobs.keepJvmAlive(facts.isBusy() || snapshots.hasBusyModules());
    }

    public Duration since(long began) {
        return Duration.ofNanos(loop.now() - began);
    }
}
