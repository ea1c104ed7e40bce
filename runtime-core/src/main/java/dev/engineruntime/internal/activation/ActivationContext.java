package dev.engineruntime.internal.activation;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleTask;
import dev.engineruntime.internal.host.HostedModule;
import dev.engineruntime.internal.model.Activation;
import dev.engineruntime.internal.model.FailureCause;
import dev.engineruntime.internal.text.Text;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The context of one activation. Its methods run on the module's threads, so they hand over and touch no model state. */
public final class ActivationContext implements HostedModule.Context {

    private static final ThreadLocal<@Nullable ActivationContext> TASK_OF = new ThreadLocal<>();

    private final Kernel kernel;
    private final Activations activations;
    private final Activation activation;
    private final FailureReport failures;

    /** Which call of {@code initialize} this is the context of, or zero for that of a start. */
    private final int initialization;

    ActivationContext(Kernel kernel, Activations activations, Activation activation) {
        this.kernel = kernel;
        this.activations = activations;
        this.activation = activation;
        this.initialization = activation.stage() == Activation.Stage.INITIALIZING
                ? activation.slot().instance().initializations()
                : 0;
        this.failures = new FailureReport(kernel.loop(), activation.slot().settings()) {
            @Override
            protected void deliver(FailureCause cause) {
                if (initialization == 0) {
                    activations.failed(activation, cause);
                } else {
                    activations.instanceFailed(activation.slot(), initialization, cause);
                }
            }
        };
    }

    @Override
    public String id() {
        return activation.slot().id();
    }

    @Override
    public void run(String name, ModuleTask task) {
        launch(name, task, /* lasting= */ true);
    }

    @Override
    public void runOnce(String name, ModuleTask task) {
        launch(name, task, /* lasting= */ false);
    }

    @Override
    public void fail(Throwable thrown) {
        requireNonNull(thrown, "cause");
        if (initialization != 0 || !isStopping()) {
            failures.send(thrown, /* waitsOutFullHeap= */ false);
        }
    }

    @Override
    public void heartbeat() {
        activation.signal().beat(kernel.loop().readRunningTime());
    }

    @Override
    public boolean isStopping() {
        return activation.signal().isRaised();
    }

    @Override
    public boolean isRuntimeStopping() {
        return activation.signal().isByRuntime();
    }

    @Override
    public boolean isCommanded() {
        return activation.isCommanded();
    }

    @Override
    public Duration stopTimeout() {
        return activation.slot().settings().stopTimeout();
    }

    @Override
    public @Nullable Duration runTimeout() {
        return activation.slot().settings().runTimeout();
    }

    @Override
    public void timedOut(String message, StackTraceElement[] stack) {
        FailureCause cause = FailureCause.timedOutAt(Text.message(message), stack);
        kernel.loop().post(() -> activations.failed(activation, cause));
    }

    @Override
    public void prolongStop() {
        activation.signal().requestExtension();
    }

    @Override
    public boolean sleep(Duration duration) {
        if (isStopping() || duration.isZero() || duration.isNegative()) {
            return !isStopping();
        }
        ModuleSleep.sleep(kernel.clock(), activation.signal(), duration);
        if (!Thread.currentThread().isInterrupted()) {
            return !isStopping();
        }
        // An interrupted task fails, because it would otherwise spin through every later sleep. A check may just
        // return.
        if (equals(TASK_OF.get())) {
            fail(new InterruptedException());
        }
        return false;
    }

    private void launch(String name, ModuleTask task, boolean lasting) {
        requireNonNull(name, "name");
        requireNonNull(task, "task");
        if (initialization != 0) {
            throw new IllegalStateException("Module '" + id() + "' cannot run a task in initialize. Run it in start.");
        }
        if (!isStopping()) {
            kernel.loop()
                    .post(() -> activations.startTask(activation, name, () -> runTask(name, task, lasting), lasting));
        }
    }

    private void runTask(String name, ModuleTask task, boolean lasting) {
        try {
            TASK_OF.set(this);
            task.run(this);
            if (lasting && Thread.interrupted()) {
                throw new InterruptedException("Task '" + name + "' ended on an interrupt that nobody asked for");
            }
        } catch (Throwable thrown) {
            // Reported here and not with the job's result: reading the exception's message may block for good.
            if (!isStopping()) {
                failures.send(thrown, /* waitsOutFullHeap= */ true);
            }
        } finally {
            TASK_OF.remove();
        }
    }
}
