package dev.engineruntime.internal.run;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.Slot;
import dev.engineruntime.internal.report.EventType;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes a module from nothing to {@code RUNNING}, and is the one place where a run's own end is taken in. */
public final class Runs {

    private final Kernel kernel;
    private final RunObserver observer;
    private final RunWatcher watcher;
    private final Stops stops;

    public Runs(Kernel kernel, RunObserver observer, RunWatcher watcher) {
        this.kernel = kernel;
        this.observer = observer;
        this.watcher = watcher;
        this.stops = new Stops(kernel, this, observer, watcher);
    }

    public Stops stops() {
        return stops;
    }

    public void initialize(Slot slot, Runnable over) {
        initialize(slot, over, over);
    }

    /** Starts a module that has no run, initializing it first if need be. */
    public void start(Slot slot, Runnable over) {
        boolean automatic = slot.owesRestart;
        slot.owesRestart = false;
        slot.everStarted = true;
        slot.restartCount += automatic ? 1 : 0;
        if (slot.initialized) {
            callStart(slot, automatic, over);
        } else {
            initialize(slot, over, () -> callStart(slot, automatic, over));
        }
    }

    /** Makes a run {@code RUNNING}, once nothing more is to be waited for. */
    public void confirm(Run run) {
        Slot slot = run.slot;
        run.timeout = run.timeout.cancel();
        run.stage = Run.Stage.RUNNING;
        Duration took = kernel.since(run.began);
        slot.timings = slot.timings.withStart(took);
        kernel.board().changed(slot);
        String summary = slot.kind().isAwaited() ? "' started in " + Text.duration(took) : "' is being watched";
        kernel.journal()
                .note(EventType.MODULE_STARTED, slot.id, "Module '" + slot.id + summary)
                .field("duration", took)
                .quietIf(run.automatic);
        watcher.started(run);
        observer.started(run);
        releaseStarter(run);
        if (run.completedEarly) {
            // A decision of its own, so that dependents see the module up first, however quick its task was.
            kernel.loop().post(() -> end(run, null));
        }
    }

    /** Lets whoever waits for the start attempt go on. */
    public void releaseStarter(Run run) {
        if (run.onAttemptOver != null) {
            kernel.loop().next(run.onAttemptOver);
            run.onAttemptOver = null;
        }
    }

    /** Every end of a run's own comes through here. After the first, or after a stop request, it means nothing. */
    public void end(Run run, @Nullable Cause cause) {
        if (run.ended || run.stopRequested || !run.equals(run.slot.run)) {
            return;
        }
        run.ended = true;
        Cause first = run.failedEarly != null ? run.failedEarly : cause;
        run.failed = first != null;
        observer.ended(run, first);
    }

    /** Takes a failure that a task threw or reported. */
    void fail(Run run, Cause cause) {
        // A worker's start cannot fail, so which of the two threads reports first must not matter.
        if (run.hook != null && ModuleSource.isWorker(run.slot.instance)) {
            run.failedEarly = requireNonNullElse(run.failedEarly, cause);
        } else {
            end(run, cause);
        }
    }

    /** Takes a failure from the context of {@code initialize}, which belongs to the instance rather than to one run. */
    void endInstance(Slot slot, int initialization, Cause cause) {
        if (slot.run != null && slot.initializations == initialization) {
            end(slot.run, cause);
        }
    }

    void task(Run run, String name, Job.Body body, boolean lasting) {
        if (!run.ended && !run.stopRequested) {
            run.jobs.add(kernel.call(run.slot, name, body, (job, cause) -> taskEnded(run, job, cause, lasting)));
        }
    }

    private void taskEnded(Run run, Job job, @Nullable Cause cause, boolean lasting) {
        run.jobs.remove(job);
        if (run.stopRequested) {
            stops.proceed(run);
        } else if (cause != null) {
            fail(run, cause);
        } else if (lasting && run.stage == Run.Stage.RUNNING) {
            end(run, null);
        } else if (lasting) {
            run.completedEarly = true;
            if (run.stage == Run.Stage.CHECKING && !run.doomed) {
                confirm(run);
            }
        }
    }

    private void initialize(Slot slot, Runnable over, Runnable then) {
        if (slot.kind() == ModuleKind.WATCHED) {
            slot.initialized = true;
            kernel.board().changed(slot);
            then.run();
            return;
        }
        Run run = open(slot, Run.Stage.INITIALIZING, over);
        slot.initializations++;
        Creation creation = new Creation(slot.source, slot.instance, new RunContext(kernel, this, run));
        hook(
                run,
                "initialize",
                creation,
                succeeded -> {
                    slot.instance = creation.instance;
                    slot.mustClose = slot.source.makesInstances() && slot.instance instanceof AutoCloseable;
                    slot.adoptVersion(creation.version);
                    slot.initialized = succeeded && !run.ended;
                },
                () -> {
                    run.timeout = run.timeout.cancel();
                    slot.run = null;
                    slot.timings = slot.timings.withInitialize(kernel.since(run.began));
                    kernel.board().changed(slot);
                    then.run();
                });
    }

    private void callStart(Slot slot, boolean automatic, Runnable over) {
        Run run = open(slot, Run.Stage.STARTING, over);
        run.automatic = automatic;
        run.available = slot.kind() != ModuleKind.WATCHED;
        run.dormant = slot.kind() == ModuleKind.ADOPTED && !automatic && !slot.commanded;
        EngineModule module = slot.instance;
        if (module == null) {
            startReturned(run);
            return;
        }
        RunContext context = new RunContext(kernel, this, run);
        run.context = context;
        slot.commanded = false;
        hook(
                run,
                "start",
                kernel.observed(slot, "start", () -> module.start(context)),
                succeeded -> {},
                () -> startReturned(run));
    }

    private void startReturned(Run run) {
        run.stage = Run.Stage.CHECKING;
        if (run.completedEarly || !watcher.beginChecks(run) || !run.slot.kind().isAwaited()) {
            confirm(run);
        }
        if (run.failedEarly != null) {
            kernel.loop().post(() -> end(run, run.failedEarly));
        }
    }

    private Run open(Slot slot, Run.Stage stage, Runnable over) {
        Run run = new Run(slot, stage, kernel.loop().now());
        run.onAttemptOver = over;
        run.timeout = kernel.loop().after(slot.settings().startTimeout(), () -> end(run, startTimedOut(run)));
        slot.run = run;
        kernel.board().changed(slot);
        return run;
    }

    private void hook(Run run, String name, Job.Body body, Consumer<Boolean> always, Runnable onSuccess) {
        run.hook = kernel.call(run.slot, name, body, (job, cause) -> {
            run.jobs.remove(job);
            run.hook = null;
            run.hookEntered = job.wasEntered();
            always.accept(cause == null);
            if (run.stopRequested) {
                stops.proceed(run);
            } else if (cause != null) {
                end(run, cause);
            } else if (!run.doomed) {
                onSuccess.run();
            }
        });
        run.jobs.add(run.hook);
    }

    private static Cause startTimedOut(Run run) {
        String limit = " within its start-timeout of "
                + Text.duration(run.slot.settings().startTimeout());
        if (run.stage != Run.Stage.CHECKING) {
            return Cause.timedOut(
                    (run.stage == Run.Stage.INITIALIZING ? "initialize" : "start") + " did not return" + limit,
                    run.hook);
        }
        String reason = run.health == null ? null : run.health.reason();
        return Cause.timedOut("No check passed" + limit + (reason == null ? "" : ". The last said: " + reason), null);
    }

    /** Makes the instance if there is none, and initializes it. The job's report publishes the fields. */
    private static final class Creation implements Job.Body {

        private final ModuleSource source;
        private final ModuleContext context;
        private @Nullable EngineModule instance;
        private @Nullable String version;

        Creation(ModuleSource source, @Nullable EngineModule instance, ModuleContext context) {
            this.source = source;
            this.instance = instance;
            this.context = context;
            this.version = source.version();
        }

        @Override
        public void run() throws Exception {
            if (instance == null) {
                instance = requireNonNull(source.factory().get(), "The module's factory returned null");
            }
            if (version == null && source.makesInstances()) {
                version = ModuleSource.versionOf(instance);
            }
            instance.initialize(context);
        }
    }
}
