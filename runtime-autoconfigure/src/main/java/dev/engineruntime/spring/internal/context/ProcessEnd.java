package dev.engineruntime.spring.internal.context;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.threads.LiveThreads;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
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
    private static final List<String> TEST_FRAMEWORKS =
            List.of("org.springframework.boot.test.", "org.junit.", "org.testng.", "io.cucumber.");

    /** Counts the applications that have become ready. One that has been replaced, as by devtools, sets no code. */
    private static final AtomicInteger READY = new AtomicInteger();

    private final ConfigurableApplicationContext context;
    private final HostedEngine engine;
    private final ContextLifecycle lifecycle;
    private final ApplicationExit exit;
    private final @Nullable AwaitedModule awaited;
    private final Thread thread;
    private volatile int number;

    @GuardedBy("this")
    private boolean closing;

    private ProcessEnd(ConfigurableApplicationContext context, HostedEngine engine, @Nullable AwaitedModule awaited) {
        this.context = context;
        this.engine = engine;
        this.lifecycle = context.getBeanFactory().getBean(ContextLifecycle.class);
        this.exit = context.getBeanProvider(ApplicationExit.class).getIfAvailable(() -> System::exit);
        this.awaited = awaited;
        // Outside the application's group, whose threads a launcher such as exec:java waits for.
        this.thread = new Thread(LiveThreads.rootGroup(), this::awaitTheEnd, THREAD, 0, false);
        thread.setDaemon(false);
    }

    static void watch(ConfigurableApplicationContext context, HostedEngine engine, @Nullable String exitAfter) {
        AwaitedModule awaited = exitAfter == null ? null : AwaitedModule.follow(engine, exitAfter);
        if (!isStartedByATest()) {
            context.addApplicationListener(new ProcessEnd(context, engine, awaited));
        }
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        // Not before: the application's runners may still have work, and a failed start has a code of its own.
        if (event instanceof ApplicationReadyEvent ready && context.equals(ready.getApplicationContext())) {
            begin();
        } else if (event instanceof ContextClosedEvent closed
                && context.equals(closed.getApplicationContext())
                && beginClosing()) {
            thread.interrupt();
        }
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    private synchronized void begin() {
        if (!closing && thread.getState() == Thread.State.NEW) {
            number = READY.incrementAndGet();
            thread.start();
        }
    }

    /** Either the application closes itself, or this does. Returns whether the caller came first. */
    private synchronized boolean beginClosing() {
        boolean first = !closing;
        closing = true;
        return first;
    }

    private void awaitTheEnd() {
        try {
            if (awaited != null) {
                closeAndExit(awaited.awaitSuccess() ? 0 : ApplicationExit.CODE);
                return;
            }
            awaitOtherThreads();
            if (engine.view().state() == RuntimeState.FAILED) {
                closeAndExit(ApplicationExit.CODE);
                return;
            }
        } catch (InterruptedException closed) {
            // Somebody else closes the application.
        }
        exitIfClosedAfterAFailure();
    }

    private void closeAndExit(int code) {
        if (beginClosing()) {
            int chosen = SpringApplication.exit(context);
            exit.exit(chosen != 0 ? chosen : code);
        } else {
            exitIfClosedAfterAFailure();
        }
    }

    // A close by itself chooses no code. A signal or System.exit does, and the JVM is then already shutting down.
    private void exitIfClosedAfterAFailure() {
        try {
            if (lifecycle.hadFailedBeforeClose()) {
                awaitOtherThreads();
                if (READY.get() == number && ContextLifecycle.whileJvmRuns(ProcessEnd::touchShutdownHooks)) {
                    exit.exit(ApplicationExit.CODE);
                }
            }
        } catch (InterruptedException lateNewsOfTheClose) {
            exitIfClosedAfterAFailure();
        }
    }

    private static void touchShutdownHooks() {
        Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
    }

    private static void awaitOtherThreads() throws InterruptedException {
        for (Thread other = keepingJvmAlive(); other != null; other = keepingJvmAlive()) {
            other.join();
        }
    }

    // The JVM of a test is not the application's to end. Boot's devtools recognise a test in the same way.
    private static boolean isStartedByATest() {
        return StackWalker.getInstance()
                .walk(frames ->
                        frames.anyMatch(frame -> TEST_FRAMEWORKS.stream().anyMatch(frame.getClassName()::startsWith)));
    }

    // The launcher's thread waits for all others, as do those of other runtimes in this JVM.
    private static @Nullable Thread keepingJvmAlive() {
        return LiveThreads.first(other -> !other.isDaemon()
                && !other.getName().equals(THREAD)
                && !other.getName().equals("DestroyJavaVM"));
    }
}
