package dev.engineruntime.forked;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import dev.engineruntime.EngineRuntime;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;

/**
 * A module crashes while no thread can be made. It runs under a limit on its address space, with stacks so large that
 * the limit refuses a thread while there is still room for everything else.
 */
final class NoThreads {

    private static final long SMALL_STACK = 16 << 20;

    private NoThreads() {}

    public static void main(String[] arguments) {
        boolean lasting = arguments[0].equals("lasting");
        Program.Counted module = new Program.Counted();
        EngineRuntime.Builder builder = EngineRuntime.builder()
                .module(
                        "m",
                        module,
                        options -> options.startTimeout(ofSeconds(5))
                                .stopTimeout(ofMinutes(1))
                                .backoffInitial(ofMillis(50)));
        if (lasting) {
            builder.stallTimeout(ofMillis(500));
        }
        EngineRuntime runtime = builder.build();
        runtime.start();
        Program.eventually(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().matches("engine-(idle|log|m-.*)")));

        // The C library keeps the last stack that was freed, until another thread ends.
        Thread flush = new Thread(null, () -> {}, "flush", SMALL_STACK);
        flush.start();
        Program.eventually(() -> !flush.isAlive());
        Program.pause(100);

        Semaphore release = takeAllThreads();
        module.context.fail(new IOException("crash"));
        if (lasting) {
            Program.tell("live without threads "
                    + !Program.eventually(() -> !runtime.status().live()));
        } else {
            Program.pause(300);
        }
        Program.tell("stops without threads " + module.stops);
        release.release(Short.MAX_VALUE);

        Program.eventually(() -> module.starts.get() == 2
                && runtime.status().ready()
                && runtime.status().live());
        Program.tell("stops " + module.stops + ", starts " + module.starts + ", live "
                + runtime.status().live());
        Program.closeAndHalt(runtime);
    }

    private static Semaphore takeAllThreads() {
        Semaphore release = new Semaphore(0);
        List<Thread> hogs = new ArrayList<>();
        try {
            while (hogs.size() < 1000) {
                Thread hog = new Thread(null, release::acquireUninterruptibly, "hog", SMALL_STACK);
                hog.start();
                hogs.add(hog);
            }
            throw new IllegalStateException("No limit was reached");
        } catch (OutOfMemoryError limit) {
            // Room for the JVM's own needs, and too little for a stack of the usual size.
            release.release(4);
            Program.eventually(() -> hogs.stream().filter(hog -> !hog.isAlive()).count() == 4);
            return release;
        }
    }
}
