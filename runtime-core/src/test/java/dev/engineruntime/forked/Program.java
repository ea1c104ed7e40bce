package dev.engineruntime.forked;

import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** What the forked programs share. Each prints what it saw in lines that begin with an arrow, and then halts. */
final class Program {

    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(20);

    static volatile Object[] hoard;

    private Program() {}

    static void tell(String fact) {
        System.out.println("=> " + fact);
    }

    /** Says whether it came true in time. */
    static boolean eventually(BooleanSupplier condition) {
        long began = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - began > PATIENCE_NANOS) {
                return false;
            }
            pause(5);
        }
        return true;
    }

    static void pause(long millis) {
        long ends = System.nanoTime() + millis * 1_000_000;
        while (ends - System.nanoTime() > 0) {
            LockSupport.parkNanos(ends - System.nanoTime());
        }
    }

    /** Returns with not a byte left. */
    static void fillHeap() {
        pause(1);
        try {
            while (true) {
                hoard = new Object[] {hoard, new long[128]};
            }
        } catch (OutOfMemoryError nearlyFull) {
            fillCrumbs();
        }
    }

    /** Returns once there is room. After a spell of futile collections, Java 25 refuses memory once more though it has some. */
    static void freeHeap() {
        hoard = null;
        while (true) {
            try {
                hoard = new Object[100_000];
                hoard = null;
                return;
            } catch (OutOfMemoryError overheadLimit) {
                pause(10);
            }
        }
    }

    /** Stops this JVM with SIGSTOP for so many seconds. The process that is returned ends when the JVM runs again. */
    static Process freeze(String seconds) throws IOException {
        String script = "kill -STOP $0; sleep $1; kill -CONT $0";
        return new ProcessBuilder(
                        "sh",
                        "-c",
                        script,
                        String.valueOf(ProcessHandle.current().pid()),
                        seconds)
                .start();
    }

    static void closeAndHalt(EngineRuntime runtime) {
        Thread closing = new Thread(runtime::close);
        closing.start();
        tell(eventually(() -> !closing.isAlive()) ? "closed" : "close hangs");
        Runtime.getRuntime().halt(0);
    }

    private static void fillCrumbs() {
        try {
            while (true) {
                hoard = new Object[] {hoard};
            }
        } catch (OutOfMemoryError full) {
            // That was the aim.
        }
    }

    /** Counts its calls. */
    static class Counted implements EngineModule {

        final AtomicInteger starts = new AtomicInteger();
        final AtomicInteger stops = new AtomicInteger();
        volatile ModuleContext context;

        @Override
        public void start(ModuleContext given) {
            context = given;
            starts.incrementAndGet();
        }

        @Override
        public void stop(ModuleContext given) {
            stops.incrementAndGet();
        }

        boolean restartsAfterACrash() {
            int before = starts.get();
            context.fail(new IOException("crash"));
            return eventually(() -> starts.get() > before);
        }
    }
}
