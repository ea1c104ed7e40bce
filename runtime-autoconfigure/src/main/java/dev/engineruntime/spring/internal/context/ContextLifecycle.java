package dev.engineruntime.spring.internal.context;

import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HostedEngine;
import java.util.concurrent.CancellationException;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;

/**
 * Starts and stops the runtime with the context. The drain runs in the first listener of the closed event, not in this
 * bean's phase, because Spring's executors begin to shut down on that event. No bean may inject this one: Spring would
 * stop such a bean before this one, whatever its phase.
 */
final class ContextLifecycle implements SmartLifecycle, ApplicationListener<ContextClosedEvent>, PriorityOrdered {

    private final ConfigurableApplicationContext context;
    private final HostedEngine engine;
    private final int phase;
    private volatile boolean running;
    private volatile boolean failedBeforeClose;

    ContextLifecycle(ConfigurableApplicationContext context, HostedEngine engine, int phase) {
        this.context = context;
        this.engine = engine;
        this.phase = phase;
    }

    // Closing the context waits for its refresh, so SIGTERM needs a hook of its own to cancel a slow start.
    @Override
    public void start() {
        Thread cancelOnSignal = new Thread(engine::close, "engine-cancel-start");
        if (!whileJvmRuns(() -> Runtime.getRuntime().addShutdownHook(cancelOnSignal))) {
            throw new StartCancelledException();
        }
        try {
            engine.resume();
            running = true;
        } catch (CancellationException cancelled) {
            // Spring interrupts a refresh that it wants to close. Clear the flag, or the other beans' stops see it.
            if (Thread.interrupted() || engine.view().isClosed()) {
                throw new StartCancelledException();
            }
            running = true;
        } finally {
            whileJvmRuns(() -> Runtime.getRuntime().removeShutdownHook(cancelOnSignal));
        }
    }

    @Override
    public void onApplicationEvent(ContextClosedEvent event) {
        if (event.getApplicationContext().equals(context)) {
            failedBeforeClose = engine.view().state() == RuntimeState.FAILED;
            engine.drainForClose();
        }
    }

    boolean hadFailedBeforeClose() {
        return failedBeforeClose;
    }

    @Override
    public void stop() {
        running = false;
        if (context.isClosed()) {
            engine.close();
        } else {
            engine.pause();
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return phase;
    }

    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    static boolean whileJvmRuns(Runnable hookChange) {
        try {
            hookChange.run();
            return true;
        } catch (IllegalStateException shuttingDown) {
            return false;
        }
    }
}
