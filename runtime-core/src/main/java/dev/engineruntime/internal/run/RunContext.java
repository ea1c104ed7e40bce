package dev.engineruntime.internal.run;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineClock;
import dev.engineruntime.ModuleTask;
import dev.engineruntime.internal.config.ModuleSettings;
import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.loop.Job;
import dev.engineruntime.internal.model.Cause;
import dev.engineruntime.internal.model.Run;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** The context of one run. */
public final class RunContext implements HostedModule.Context {

    private static final ThreadLocal<@Nullable RunContext> TASK_OF = new ThreadLocal<>();

    private final Kernel kernel;
    private final Runs runs;
    private final Run run;
    private final boolean initializing;
    private final int initialization;
    private final boolean commanded;

    RunContext(Kernel kernel, Runs runs, Run run) {
        this.kernel = kernel;
        this.runs = runs;
        this.run = run;
        this.initializing = run.stage == Run.Stage.INITIALIZING;
        this.initialization = run.slot.initializations;
        this.commanded = run.slot.commanded;
    }

    @Override
    public String id() {
        return run.slot.id;
    }

    @Override
    public void run(String name, ModuleTask task) {
        launch(name, task, true);
    }

    @Override
    public void runOnce(String name, ModuleTask task) {
        launch(name, task, false);
    }

    @Override
    public void fail(Throwable thrown) {
        Cause cause = Cause.of(requireNonNull(thrown, "cause"), settings());
        kernel.loop()
                .post(
                        initializing
                                ? () -> runs.endInstance(run.slot, initialization, cause)
                                : () -> runs.fail(run, cause));
    }

    @Override
    public void heartbeat() {
        run.signal.beat(kernel.loop().read());
    }

    @Override
    public boolean isStopping() {
        return run.signal.isRaised();
    }

    @Override
    public boolean isRuntimeStopping() {
        return run.signal.isByRuntime();
    }

    @Override
    public boolean isCommanded() {
        return commanded;
    }

    @Override
    public Duration stopTimeout() {
        return settings().stopTimeout();
    }

    private ModuleSettings settings() {
        return run.slot.settings();
    }

    @Override
    public boolean sleep(Duration duration) {
        if (isStopping() || duration.isZero() || duration.isNegative()) {
            return !isStopping();
        }
        CountDownLatch wakeUp = new CountDownLatch(1);
        run.signal.wakes(wakeUp);
        EngineClock.Scheduled alarm = kernel.clock().schedule(duration, wakeUp::countDown);
        Job job = Job.current();
        try {
            if (job != null && !Thread.currentThread().isInterrupted()) {
                job.napsOn(wakeUp);
            }
            wakeUp.await();
            return !isStopping();
        } catch (InterruptedException interrupt) {
            // A task that went on would spin. Others who sleep here, such as a check, may be interrupted freely.
            if (equals(TASK_OF.get())) {
                fail(interrupt);
            }
            Thread.currentThread().interrupt();
            return false;
        } finally {
            if (job != null) {
                job.napsOn(null);
            }
            alarm.cancel();
            run.signal.forget(wakeUp);
        }
    }

    private void launch(String name, ModuleTask task, boolean lasting) {
        requireNonNull(name, "name");
        requireNonNull(task, "task");
        if (initializing) {
            throw new IllegalStateException("Module '" + id() + "' cannot run a task in initialize. Run it in start.");
        }
        Job.Body body = () -> {
            TASK_OF.set(this);
            try {
                task.run(this);
            } finally {
                TASK_OF.set(null);
            }
            if (lasting && Thread.interrupted()) {
                throw new InterruptedException("Task '" + name + "' ended on an interrupt that nobody asked for");
            }
        };
        kernel.loop().post(() -> runs.task(run, name, body, lasting));
    }
}
