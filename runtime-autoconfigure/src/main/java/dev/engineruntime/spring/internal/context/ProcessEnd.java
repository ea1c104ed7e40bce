package dev.engineruntime.spring.internal.context;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.threads.LiveThreads;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;

/**
 * Gives a process that ends by itself the right exit code. A JVM whose last thread has ended exits with 0, whatever
 * became of its modules, so this keeps one more thread until the outcome is known.
 */
final class ProcessEnd implements ApplicationListener<ApplicationEvent> {

    private static final String THREAD = "engine-exit-code";

    private final ConfigurableApplicationContext context;
    private final HostedEngine engine;
    private final ApplicationExit exit;
    private final @Nullable AwaitedModule awaited;
    private final Thread thread;

    @GuardedBy("this")
    private boolean decided;

    private ProcessEnd(
            ConfigurableApplicationContext context,
            HostedEngine engine,
            ApplicationExit exit,
            @Nullable AwaitedModule awaited) {
        this.context = context;
        this.engine = engine;
        this.exit = exit;
        this.awaited = awaited;
        // Outside the application's group, whose threads a launcher such as exec:java waits for.
        this.thread = new Thread(LiveThreads.rootGroup(), this::awaitTheEnd, THREAD, 0, false);
        thread.setDaemon(false);
    }

    static void watch(ConfigurableApplicationContext context, HostedEngine engine, @Nullable String exitAfter) {
        context.addApplicationListener(new ProcessEnd(
                context,
                engine,
                context.getBeanProvider(ApplicationExit.class).getIfAvailable(() -> System::exit),
                exitAfter == null ? null : AwaitedModule.follow(engine, exitAfter)));
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        // Not before: the application's runners may still have work, and a failed start has a code of its own.
        if (event instanceof ApplicationReadyEvent ready && context.equals(ready.getApplicationContext())) {
            begin();
        } else if (event instanceof ContextClosedEvent closed
                && context.equals(closed.getApplicationContext())
                && decide()) {
            thread.interrupt();
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    private synchronized void begin() {
        if (!decided && thread.getState() == Thread.State.NEW) {
            thread.start();
        }
    }

    /** Either the application closes itself, or this does. Returns whether the caller came first. */
    private synchronized boolean decide() {
        boolean first = !decided;
        decided = true;
        return first;
    }

    private void awaitTheEnd() {
        try {
            if (awaited != null) {
                exitWith(awaited.awaitSuccess() ? 0 : ApplicationExit.CODE);
                return;
            }
            for (Thread other = keepingJvmAlive(); other != null; other = keepingJvmAlive()) {
                other.join();
            }
            if (engine.view().state() == RuntimeState.FAILED) {
                exitWith(ApplicationExit.CODE);
            }
        } catch (InterruptedException closed) {
            // A signal or the application has chosen the code.
        }
    }

    private void exitWith(int code) {
        if (decide()) {
            exit.exit(SpringApplication.exit(context, () -> code));
        }
    }

    // The launcher's thread waits for all others, as do those of other runtimes in this JVM.
    private static @Nullable Thread keepingJvmAlive() {
        return LiveThreads.first(other -> !other.isDaemon()
                && !other.getName().equals(THREAD)
                && !other.getName().equals("DestroyJavaVM"));
    }
}
